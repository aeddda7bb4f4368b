"""The files that a model depends on, as they were when it was read."""

import ast
import hashlib
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_BYTES
from weldbench.files.reading import digest_of, note_file, read_bytes, require_path


class File(NamedTuple):
    """A file as it was when the model was read."""

    data: bytes
    is_executable: bool = False


class Bundle:
    """Files by their names in a solver's folder, which are those below the model's `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, File] = {}
        self._hashed: dict[str, str] = {}
        self._sources: dict[str, Path] = {}

    def add(self, written: str) -> str:
        """Take a file or a folder, and the modules beside it that it imports. Returns its name.

        One from outside the model's folder goes by the last part of its path.
        """
        path, name = self.folder / written, Path(os.path.normpath(written))
        require_path(path)
        require(
            self.has(written), f"{written!r} is not in {self.folder.absolute()}; check the path"
        )
        if name.is_absolute() or ".." in name.parts:
            name = Path(path.resolve().name)
        self._add(
            path, PurePosixPath(name.as_posix()), path.parent, PurePosixPath(name.parent.as_posix())
        )
        return name.as_posix()

    def has(self, written: str) -> bool:
        """Whether `written`, which may be any text, names a file or a folder."""
        return os.path.exists(self.folder / written)  # noqa: PTH110 (Path raises on a long name)

    def add_named_data(self) -> None:
        """Take each file or subfolder that the Python files so far name in a string."""
        for name in [name for name in self.files if name.endswith(".py")]:
            for node in _nodes(self.files[name].data):
                text = node.value if isinstance(node, ast.Constant) else None
                if isinstance(text, str) and self.has(text):
                    path = self.folder / text
                    if path.is_file() or self.folder.resolve() in path.resolve().parents:
                        self.add(text)

    def watch(self, path: Path) -> None:
        """Let a file that stays where it is, such as an installed program, count in `digest`."""
        if path.suffix == ".py":
            script = Bundle(path.parent)
            script.add(path.name)
            self._hashed[str(path)] = script.digest()
            return
        note_file(path)
        if digest := digest_of(path):
            self._hashed[str(path)] = digest

    def note(self, name: str, contents: str) -> None:
        """Let what was read from elsewhere count in `digest`."""
        self._hashed[name] = hashlib.sha256(contents.encode()).hexdigest()

    def digest(self, text: str = "") -> str:
        """Of `text` and every file."""
        contents = {name: hashlib.sha256(x.data).hexdigest() for name, x in self.files.items()}
        whole = repr((text, sorted(contents.items()), sorted(self._hashed.values())))
        return hashlib.sha256(whole.encode()).hexdigest()[:24]

    def _add(self, path: Path, name: PurePosixPath, root: Path, root_name: PurePosixPath) -> None:
        """`root` is the folder that Python imports from, and `root_name` its name here."""
        if path.is_dir():
            for inner in sorted(path.rglob("*")):
                if inner.is_file() and "__pycache__" not in inner.parts:
                    self._add(inner, name / inner.relative_to(path).as_posix(), root, root_name)
        elif self._take(path, str(name)) and path.suffix == ".py":
            for module in _modules_beside(self.files[str(name)].data, root):
                self._add(module, root_name / module.relative_to(root).as_posix(), root, root_name)

    def _take(self, path: Path, name: str) -> bool:
        """Returns whether the file is new."""
        if name in self._sources:
            require(path.samefile(self._sources[name]), f"two files are called {name}; rename one")
            return False
        require(path.is_file(), f"{path} is not a plain file; leave it out")
        self._sources[name] = path
        self.files[name] = File(read_bytes(path), is_executable=bool(path.stat().st_mode & 0o100))
        if sum(len(file.data) for file in self.files.values()) > MOST_BYTES:
            raise InputError(
                f"the files come to over {MOST_BYTES // 10**6} MB; put the full path of a large "
                "one in the command, so that it is not copied"
            )
        return True


def _modules_beside(source: bytes, root: Path) -> Iterator[Path]:
    """The Python files in `root` that `source` imports, even inside a function."""
    names = set()
    for node in _nodes(source):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    for name in sorted({name.partition(".")[0] for name in names} - {"weldbench"}):
        if (root / f"{name}.py").is_file():
            yield root / f"{name}.py"
        yield from sorted((root / name).rglob("*.py"))


def syntax_tree(source: bytes) -> ast.Module | None:
    """Of a Python file, unless it has a fault, which running it will report."""
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(source)
    return None


def _nodes(source: bytes) -> Iterator[ast.AST]:
    if tree := syntax_tree(source):
        yield from ast.walk(tree)


def write_files(files: Mapping[str, File], folder: Path) -> None:
    """Write each file under its name, which may include folders."""
    for name, file in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(file.data)
        if file.is_executable:
            path.chmod(0o700)
