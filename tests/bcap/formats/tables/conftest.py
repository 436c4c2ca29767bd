import pytest

import bcap


@pytest.fixture
def read(tmp_path, monkeypatch, caplog):
    """Loads an auction from a file's content, and gives it with its notes. Side tables are given as content too.

    Each reading also checks that a strict one refuses exactly what gets a note.
    """
    monkeypatch.chdir(tmp_path)

    def saved(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def load(content, **options):
        for side in {"budgets", "stock", "queries"} & options.keys():
            options[side] = saved(side, options[side])
        caplog.clear()
        auction = bcap.load_auction(saved("bids", content), **options)
        notes = "\n".join(caplog.messages)
        if notes:
            with pytest.raises(bcap.InputError, match="strict=True") as refusal:
                bcap.load_auction("bids", strict=True, **options)
            assert all(message in str(refusal.value) for message in caplog.messages)
        else:
            assert bcap.load_auction("bids", strict=True, **options) == auction
        return auction, notes

    return load
