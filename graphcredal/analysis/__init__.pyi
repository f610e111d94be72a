from .edges import edge_communities as edge_communities
from .explanation import Explanation as Explanation
from .explanation import explain as explain
from .tables import describe_communities as describe_communities
from .tables import describe_nodes as describe_nodes
from .tables import rank_bridges as rank_bridges
