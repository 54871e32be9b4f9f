import subprocess
import sys

import pytest

GROWTH = """import resource, sys
{prelude}
import numpy
def faults():
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    numpy.ones(1 << 23)
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before
faults()
print(sum(faults() for _ in range(10)))"""


def printed(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="the settings are those of glibc")
def test_the_command_reuses_the_memory_of_freed_columns():
    preludes = "from miner.cli.process import tune_process; tune_process()", ""
    tuned, plain = (int(printed(GROWTH.format(prelude=prelude))) for prelude in preludes)
    assert 10 * tuned < plain


def test_a_program_that_imports_the_miner_keeps_its_settings():
    settings = "print(gc.get_threshold(), sorted(os.environ));"
    before, after = printed(f"import gc, os; {settings} import miner.cli, miner.mining.mine; {settings}").splitlines()
    assert before == after
