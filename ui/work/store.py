"""Each visitor's autosaved projects, in the user's data folder."""

import hashlib
import os
import re
import secrets
import shutil
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import platformdirs

from netwright.errors import InputError
from netwright.formats import project_file
from netwright.formats.parsing import safe_json
from netwright.formats.parsing.draft import Source
from netwright.model.project import Project
from netwright.report.views import require_viewable

_VERSION = re.compile(rb'"version"\s*:\s*(\d+)')
_ID = re.compile(r"[0-9a-f]{12}")


def new_id() -> str:
    return secrets.token_hex(6)


class Store:
    """A folder named by a digest of the visitor's secret, so no visitor can name another's."""

    def __init__(self, visitor: str) -> None:
        root = Path(os.environ.get("NETWRIGHT_DATA") or platformdirs.user_data_dir("netwright", False))
        self.folder = root / hashlib.sha256(visitor.encode()).hexdigest()[:32]

    def _path(self, id: str) -> Path:
        return self.folder / f"{id}.json"

    def revision(self, id: str) -> int | None:
        """Changes whenever the file does; None if there is no such project."""
        try:
            return self._path(id).stat().st_mtime_ns if _ID.fullmatch(id) else None
        except OSError:
            return None

    def recent(self) -> list[tuple[str, datetime]]:
        saved = [(self.revision(path.stem), path.stem) for path in self.folder.glob("*.json")]
        dated = sorted(((revision, id) for revision, id in saved if revision), reverse=True)
        return [(id, datetime.fromtimestamp(revision / 1e9)) for revision, id in dated]

    def load(self, id: str) -> Project:
        place = "The autosaved project"
        try:
            document = safe_json.parse(Source(place, self._path(id).read_bytes()))
        except OSError as error:
            raise InputError(f"{place} cannot be read: {error.strerror}.") from None
        return require_viewable(
            project_file.read(document if project_file.is_project(document) else {}, place), place
        )

    def _keep_older_version(self, id: str) -> None:
        """An earlier release cannot open what this one writes, so its file is copied before the first change."""
        with suppress(FileNotFoundError), self._path(id).open("rb") as stream:
            found = _VERSION.search(stream.read(200))
            version = int(found[1]) if found else 1
            copy = self.folder / f"{id}.version-{version}.json"
            if version < project_file.VERSION and not copy.exists():
                shutil.copyfile(self._path(id), copy.with_suffix(".tmp"))
                copy.with_suffix(".tmp").replace(copy)

    def save(self, id: str, project: Project) -> None:
        """Write beside the file and rename, so a crash leaves either the old project or the new."""
        content = project_file.write(project)
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._keep_older_version(id)
        handle, temporary = tempfile.mkstemp(suffix=".tmp", dir=self.folder)
        try:
            with os.fdopen(handle, "wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(handle)
            Path(temporary).replace(self._path(id))
        finally:
            Path(temporary).unlink(missing_ok=True)
