"""Batches on a real Dask cluster, on loopback."""

import os
import signal
import subprocess
import sys
from unittest import mock

import pytest
from distributed import LocalCluster
from pictures import photo
from PIL import Image
from running import COMMAND, run, wait_for

from pycartoon import cartoonize_file
from pycartoon.cli import main


@mock.patch.dict(os.environ)  # Dask sets OMP_NUM_THREADS in it
@pytest.mark.skipif(os.name != "posix", reason="kills with a signal")
def test_a_killed_worker_loses_no_file_and_a_second_run_resumes(tmp_path):
    (photos := tmp_path / "photos").mkdir()
    for index in range(24):
        Image.fromarray(photo()[index:]).save(photos / f"{index}.png", compress_level=0)
    (photos / "bad.png").write_text("not a picture")
    out = tmp_path / "out"
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:  # fmt: skip
        command = [*COMMAND, "photos", "-o", "out", "--scheduler", cluster.scheduler_address]
        process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
        wait_for(lambda: any(out.glob("*.png")) and len(list(out.glob(".*.part"))) == 2)
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert len(list(out.glob("*.png"))) < 24
        error, summary = process.communicate(timeout=200)[1].splitlines()
        assert (process.returncode, "bad.png" in error, "1 failed" in summary) == (1, True, True)

        assert len(list(out.iterdir())) == 24
        for index in range(24):
            local = cartoonize_file(photos / f"{index}.png", tmp_path)
            assert (out / local.name).read_bytes() == local.read_bytes()

        (out / "3.cartoon.png").unlink()
        again = run(*COMMAND, photos, "-o", out, *command[-2:], check=False)
        assert "1 done, 23 skipped" in again.stderr


def test_without_dask_the_error_gives_the_install_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([str(tmp_path), "--scheduler", "unused"]) == 1
    assert 'pip install "dask[distributed]' in capsys.readouterr().err
