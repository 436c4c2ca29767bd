"""Who imports whom, read from the source. Imports inside functions and for typing count."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from itertools import count

PACKAGES = ("reference", "reductions", "verification", "bcap")


def import_graph(root):
    """The pairs (importer, imported) among the packages' files. A file is a tuple such as ("bcap", "__init__")."""
    paths = {
        path.relative_to(root).with_suffix("").parts: path for name in PACKAGES for path in root.glob(f"{name}/**/*.py")
    }
    files = {".".join(file).removesuffix(".__init__"): file for file in paths}
    edges = set()
    for file, path in paths.items():
        for name in _imported_names(ast.parse(path.read_bytes()), ".".join(file[:-1])):
            while name and name not in files:  # it names something inside a module, or nothing of ours
                name = name.rpartition(".")[0]
            if name and files[name] != file:
                edges.add((file, files[name]))
    return edges


def _imported_names(tree, package):
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom():
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)
            case ast.Call(ast.Name("import_module") | ast.Attribute(attr="import_module"), [ast.Constant(name), *_]):
                yield resolve_name(name, package)


def circle(edges):
    """The imports that close a circle among the files and folders of one folder, or [] if there is none.

    A circle among any files shows as one among siblings, in the innermost folder that holds them all.
    """
    siblings, because = defaultdict(set), {}
    for importer, imported in sorted(edges):
        depth = next(k for k in count(1) if importer[:k] != imported[:k])
        siblings[imported[:depth]].add(importer[:depth])
        because.setdefault((importer[:depth], imported[:depth]), described(importer, imported))
    try:
        TopologicalSorter(siblings).prepare()
    except CycleError as error:
        ring = error.args[1]
        return sorted(because[ring[k], ring[k + 1]] for k in range(len(ring) - 1))
    return []


def described(importer, imported):
    return f"{'/'.join(importer)}.py imports {'/'.join(imported)}.py"
