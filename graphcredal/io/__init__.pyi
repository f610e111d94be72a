from .communities import read_communities as read_communities
from .exports import annotate as annotate
from .exports import to_frame as to_frame
from .exports import write_result as write_result
from .graphs import read_graph as read_graph
from .graphs import read_sparse as read_sparse
from .matrices import read_matrix as read_matrix
from .memberships import from_groups as from_groups
