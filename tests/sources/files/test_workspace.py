from pathlib import Path

import pyarrow as pa
import pytest

from miner.sources import SourceOptions
from miner.sources.files.workspace import Workspace, load


def test_a_mapped_file_that_windows_would_not_remove_goes_with_the_folder(tmp_path):
    def refuse(path, missing_ok):
        raise PermissionError(13, "The process cannot access the file")

    workspace = Workspace(SourceOptions(memory_limit=1, scratch=tmp_path))
    kept = workspace.keep(pa.record_batch({"number": [1, 2]}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "unlink", refuse)
        workspace.discard(kept)
    assert load(kept).num_rows == 2
    workspace.close()
    assert not list(tmp_path.iterdir())
