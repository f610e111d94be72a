"""Files in, and results out. These are the detailed rules; `read_graph` lists the options.

Formats
-------
``edgelist``
    An edge on each row, between commas, semicolons, tabs, bars or spaces, as SNAP and KONECT write
    them. Further columns with a heading become attributes.
``matrix``
    An adjacency matrix, whole or a triangle, as pandas, R or Gephi save it. A symmetric one is
    undirected. Without names, the nodes are 1 to n.
``incidence``
    A matrix whose rows and columns are two kinds of node, marked by the attribute ``bipartite``.
    Names that clash become ``row 1`` and ``column 1``.
``adjlist``, ``sif``
    A node and its neighbours on each row. SIF has the attribute ``interaction`` between them.
``gmt``
    Groups: a name, a description and members on each line. The extension ``.gmt`` tells it.
``gml``, ``gexf``, ``xgmml``
    With attributes, and with the defaults, drawing and times that the format has. XGMML's groups
    are made flat. Labels name the nodes, with the id added where they repeat.
``graphml``, ``dot``, ``gdf``
    Ids name the nodes. GraphML keeps defaults and yEd's labels, its nested graphs are made flat,
    and its hyperedges are refused. GDF keeps attributes, defaults and directions, and its ``null``
    is empty.
``json``
    Of NetworkX, D3, Cytoscape, graphology, vis.js, VOSviewer and the JSON Graph Format; CX and CX2;
    and HIF. Ids keep their types, but VOSviewer's labels and CX's names are used instead. HIF gives
    groups, and a membership's weight is that of the incidence times that of its edge. Of several
    networks in CX, the first is read, with a warning.
``pajek``
    A ``.net`` file, or the first network of a project, with its partitions and vectors as
    attributes. Infomap's ``*Links`` and ``*Bipartite`` are read too. Labels name the nodes.
``dl``, ``metis``, ``mtx``
    UCINET's matrices, edge lists and node lists; METIS with weights of edges and nodes; and Matrix
    Market. The nodes are 1 to n, or UCINET's labels.
``parquet``
    A table of edges or a matrix, in a file or a folder. Only `member_lists` may name a column of
    lists.
``npz``, ``npy``, ``mat``
    A sparse matrix of SciPy or a dense one of NumPy, with the nodes 0 to n − 1; a 2 × m or m × 2
    array of integers with the ends of each edge; or a matrix of MATLAB 5 to 7, also as a struct's
    field, with the nodes 1 to n.

A workbook may hold an edge list, a matrix, an incidence matrix, an adjacency list or SIF. What
NodeXL marks ``Skip`` is left out, with a warning. A Matrix Market, Parquet, NumPy, SciPy or MATLAB
matrix that is not square has two kinds of node, with a warning. Where a file has both ids and
names, the names are the attribute ``label``. Pictures, the page, the terminal and CSV exports show
it, unless most labels repeat.

With ``directed=True``, an edge runs from its first end, and a cell from its row. The cells of a
symmetric matrix or of an incidence matrix run both ways.

Locked archives and other formats are refused, among them ``.xls``, OpenDocument, HDF5, MATLAB 7.3,
pickles, RDF, JSON Lines and bibliographies.

Edge lists
----------
The ends are the columns with headings such as ``source`` and ``target``. Next come two headings
that differ only in A and B, 1 and 2, origin and destination, or send and receive. The last resort
is the first two columns, which are checked against the cells, since both ends of an edge draw on
one set of names. Dates are passed over where two other columns can be the ends, and stay on the
edges, as ``date`` if they have no heading. Where the rows list every pair of nodes, a lone column
of 0 and 1, or of yes and no, says which pairs have an edge.

A row with weight 0 is no edge. An empty weight, ``NA``, ``n/a`` or ``-`` among filled ones is 1,
with a warning. Names that differ only in how they are written, such as ``1e+05`` and ``100000`` or
``Cyd`` and ``CYD``, stay distinct with a warning, and so do long ids that were rounded. A malformed
row is an error with its line number, and a spreadsheet's error such as ``#N/A`` is refused as a
node. In Excel, a numeric cell keeps its value whatever the decimal mark of the texts beside it, and
a formula without a value is empty, with a warning.

Unclear files
-------------
In each of these cases, the message names the option that settles it.

``header``
    An error if the first row may be a header or an edge. A first line that counts the nodes and
    edges is skipped, with a warning.
``skip_rows``
    A warning if the first line of an adjacency list may be a title. It is read as a node.
``comments``, ``decimal``
    An error if ``#a b`` may be a comment or an edge, or if the comma in ``1,234`` may mark decimals
    or thousands.
``member``, ``sheet``
    An error if an archive has several files and none is named for edges, or if a MATLAB file has
    several square matrices and none is called ``A`` or ``network``. Of several sheets, the
    likeliest is read, with a warning.
``format``
    An error for a matrix without names that is one row or column short of square, and for a text
    with sections such as ``[nodes]``. A warning if rows may be edges or lists of neighbours, if
    many cells give a handful of nodes, or if the weights of all pairs behave as distances.
``columns``
    A warning if the first columns hold times, amounts or ids of rows, if they share few names
    beside two columns that share many, if two pairs of columns could be the ends, if one node is
    in every row, or if the ends pair one to one. Where the first columns are times or amounts and
    several other pairs share their names, it is an error.
``groups``, ``member_lists``
    A warning for headings such as ``person`` and ``committee``, or for two runs of numbers that
    meet by chance. An error or a warning for a column with several names in a cell, or for a
    survey's columns ``friend1`` and ``friend2``.
``weight``
    Weights that look like times are used, and numeric columns or real attributes with unknown names
    are not, both with a warning.
``encoding``
    Text that is not UTF-8 and does not look Western is read as Windows-1252, with a warning.
``layout``, ``attribute``
    In `read_communities`, an error if every line has two names and no label repeats. Of several
    columns of communities, the first is read, with a warning.

Where an option applies
-----------------------
An option that the source has no use for is refused by name, unless it is at its default.

- ``columns`` is for edge lists, in text, Excel or Parquet. So are ``groups`` and ``member_lists``,
  which also read data frames, and which exclude ``directed``. ``member_lists`` excludes
  ``columns``.
- ``weight``, as a name, is for edge lists, GDF, GML, GraphML, GEXF, XGMML, JSON and DOT.
- ``header``, ``delimiter`` and ``skip_rows`` are for the five formats that a workbook may hold. A
  sheet with several columns takes no ``delimiter``, and METIS also takes ``skip_rows``. GMT takes
  ``delimiter`` and ``skip_rows``, and no ``directed``.
- ``comments`` is for edge lists, adjacency lists and SIF, ``decimal`` for edge lists and the two
  kinds of matrix, and ``encoding`` for any text.
- ``node_names`` needs nodes with that attribute. ``"label"`` is also accepted where labels name
  the nodes already.

A table of nodes or of known members uses ``encoding``, ``delimiter`` and ``decimal`` where it does
not tell its own, so beside such a table they are accepted with any source. On the command line, a
built-in graph takes ``--weight none``, ``--directed``, ``--signed``, ``--nodes`` and
``--node-names``.

Tables of nodes
---------------
- The key is the column that names the graph's nodes. Among several, a heading such as ``id`` or
  ``name`` decides, or an error asks. ``7.0`` names the node ``7``. If the ids match nothing, a
  column such as ``age`` is not taken in their place.
- The header may stand below a title or behind ``#``. Without one, the columns are ``1``, ``2``
  and so on.
- A column of mostly numbers is numeric. ``NA``, ``NaN`` and ``-`` are empty there, and so is any
  other word, with a warning.
- Categories stay text, as do ``NA``, ``007``, and ``1.10`` beside ``1.1``. But ``n/a`` and ``#N/A``
  are empty, and so is a bare ``NA`` among quoted texts, as R writes it.
- A cell such as ``sales|legal`` gives a set, and so do several rows for one node. A few names with
  a bar among many without stay text.
- A column ``Label``, or else ``name``, also becomes the attribute ``label``.
- A node with no edge is added, with a warning. Neither the command ``track`` adds one, nor a sheet
  or member called ``nodes`` or ``vertices``, which is joined without being asked for.
- For ``--known``, the community is in the only other column, or in the one with a heading such as
  ``team`` or ``group``. Otherwise an error asks.

Tables of groups
----------------
With `groups`, a row is a membership, or a member with a list of its groups. The members are in the
only other column, or in one with a heading such as ``person``; otherwise `columns` must name both.
Further columns are attributes of the memberships, and weights are as in an edge list.

With `member_lists`, a row is a group. It is named by `groups`, or by a column that tells the rows
apart, or else ``group 1``, ``group 2`` and so on. Further columns are attributes of the groups, and
a weight holds for all of a group's members.

A table's own column ``kind`` becomes ``own_kind``. A row without an edge in a table of nodes adds a
member. One separator serves a whole column of lists, and it is the first of these that the column
uses:

1. A list, or one written out: ``['Lee, Ann', 'Chen, Bo']``.
2. A semicolon, a bar, a tab or a line end.
3. ``and``, as in BibTeX.
4. A comma, but not before initials, ``Jr.`` or ``Inc.``, nor in quotes or parentheses. Where commas
   only part family names from given names, the names stay whole, with a warning.
5. ``&``, ``/`` or ``+`` between spaces.
6. A space, between numbers, tags or addresses.

``et al.`` is left out, and ``NA`` is an empty cell.

Limits
------
Input past a limit is refused before the memory is taken. A file may have 1 GiB after unpacking
unless `max_bytes` allows more, and a cell of Parquet counts as at least 8 bytes. Archives may lie 3
deep, a line of delimited text may have 16,777,216 characters, and JSON, GML, DOT, XML, Excel and
MATLAB may nest 100 deep. XML entities are refused, in Excel too. A file may imply 10,000,000 each
of what it does not list: declared nodes, DOT's edges between groups, default values, and a sheet's
empty cells.

Exports
-------
In CSV, a name that a spreadsheet would run as a formula gets a leading quote. In XML, a control
character is written as ``_x001B_``. In a list of communities, awkward names are quoted as JSON
strings. Reading undoes all three.

GraphML and GEXF keep the graph's attributes, labels, directions and parallel edges, and Gephi's
positions, colours and sizes. The command line exports a graph as its file has it, and not as
`read_graph` merges it. These things change:

- An attribute that is called like one of our columns becomes ``original_community`` or the like,
  or ``original_community_2`` if that is taken. The same prefix goes before a ``weight`` that is no
  number, and before an edge's ``id`` or ``key`` where the format needs the name.
- A multigraph's own keys become the attribute ``key``.
- Lists, mixed types, integers beyond 64 bits and values that change over time become text.
- NaN and the infinities become ``NaN``, ``Infinity`` and ``-Infinity``, as Java reads them.
- In GraphML, ``viz`` becomes ``x``, ``y``, ``size``, ``r``, ``g`` and ``b``, as Gephi writes them.
- In GEXF, only the ``name`` of the whole graph is kept, as the description. A ``viz`` or a time
  out of the schema's range becomes text, and an infinite weight becomes ``original_weight``.
- If a file has both directed and undirected edges, all become directed.
"""

from graphcredal.lazy import lazy_names

__getattr__, __dir__, __all__ = lazy_names(__name__, __file__)
