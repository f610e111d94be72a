"""What tells the files of some formats, apart from their readers, which few runs need."""

#: White space and comments in DOT.
DOT_GAP = r"(?:\s++|//[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)|#[^\n]*+)*+"
# One class with every letter beyond ASCII would be slow to compile.
_ID = rf'(?:"(?:[^"\\]++|\\[\s\S])*+"|-?(?:[\w.]|[^\x00-\x7f])++|<[^{{]{{0,1000}}>){DOT_GAP}'
DOT = (
    rf"(?i)\A{DOT_GAP}(?:strict\b{DOT_GAP})?(?:di)?graph\b{DOT_GAP}"
    rf"(?:{_ID}(?:\+{DOT_GAP}{_ID})*+)?"
    r"""\{(?!\}\n[^\n]|'\w+':)"""
)
GDF = r'(?im)^[ \t"]*+(?:node|edge)def>'
#: The root is a graph, where GraphML has one inside its own root.
XGMML = r"(?s)\A(?:\s++|<\?.*?\?>|<!--.*?-->|<!(?!--)[^>]*+>)*+<(?:\w+:)?graph[\s>/]"
NPY_MAGIC = b"\x93NUMPY"
