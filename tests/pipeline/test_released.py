"""What users wrote against a release still runs on today's code."""

import re
import shutil
import subprocess

from pcgbench.workspace.create import _edit_params


def test_the_released_settings_and_example_block_still_run(workspace, released):
    shutil.rmtree(workspace.path / "conf")
    shutil.copytree(released / "conf", workspace.path / "conf")
    shutil.copy(released / "params.yaml", workspace.path)
    _edit_params(workspace.path, {}, demo=True)
    text = (released / "docs/extending.md").read_text()
    for name, content in re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)```", text, flags=re.DOTALL | re.MULTILINE):
        if name == "params.yaml":
            workspace.edit(name, "\nblocks:\n", f"\n{content}")
        else:
            (workspace.path / name).write_text(content)
    commands = re.search(r"```sh\n(.*?)```", text, flags=re.DOTALL)[1] + "dvc repro paper@diastolic_bands"
    done = subprocess.run(
        ["sh", "-ec", commands], cwd=workspace.path, env=workspace.env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert float(re.search(r"neighbours.* grouped: score ([\d.]+)", done.stdout)[1]) > 60
    assert "diastolic_bands" in (workspace.path / "results-simulated/diastolic_bands/README.md").read_text()
