import os
import subprocess
import sys

SOURCES = {
    "limits": "STEP = 1",
    "inner": "from limits import STEP\n@compiled\ndef step(x):\n    return x + STEP",
    "outer": "import inner\n@compiled\ndef twice(x):\n    return 2 * inner.step(x)",
}


def test_a_cached_kernel_notices_changes_in_what_it_reaches_and_only_those(tmp_path):
    def write(name, source):
        (tmp_path / f"{name}.py").write_text(f"from gwcore.compilation import compiled\n{source}\n", encoding="utf-8")

    def value_and_hits():
        program = "from outer import twice; print(twice(10), len(twice.stats.cache_hits))"
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-B", "-c", program], env=environment, text=True).split()

    for name, source in SOURCES.items():
        write(name, source)
    assert value_and_hits() == ["22", "0"]
    write("limits", "STEP = 1\nUNUSED = 5")
    assert value_and_hits() == ["22", "1"]
    write("limits", "STEP = 2")
    assert value_and_hits() == ["24", "0"]
    write("inner", SOURCES["inner"].replace("+", "-"))
    assert value_and_hits() == ["16", "0"]
