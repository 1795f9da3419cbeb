"""Files, and the command that the package installs."""

import gzip
import pickle
import signal
import socket
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import spanflow
from support import COMMAND, SHARED, command


def test_a_compressed_file_of_numbered_vertices(tmp_path):
    path = tmp_path / "roads.gr.gz"
    path.write_bytes(gzip.compress(b"p sp 3 3\na 3 2 3\na 2 1 4\na 3 1 6\n"))
    edges = spanflow.read(path, directed=True)
    assert (list(edges), edges.vertices) == ([(3, 2, 3), (2, 1, 4), (3, 1, 6)], [1, 2, 3])
    assert edges.source.dtype == np.int64 and "DIMACS" in repr(edges)
    assert spanflow.Oracle(edges, 1.5).distance([3, 1], [1, 3]).tolist() == [7, np.inf]

    spanflow.spanner(edges, 1.5).write(out := tmp_path / "out", output_format="csv")
    flags = ["--directed", "--stretch", 1.5, "--output-format", "csv", "-o", "-"]
    assert out.read_text() == command(path, *flags, check=True).stdout
    with pytest.warns(UserWarning, match="directed=True"):
        undirected = spanflow.read(str(path))
    with pytest.raises(ValueError, match="read it with directed=True"):
        spanflow.spanner(undirected, directed=True)


@pytest.mark.filterwarnings("ignore:rows")
def test_keywords_are_those_of_the_flags(tmp_path):
    (path := tmp_path / "calls").write_text("n;a;b\n4;007;7\n;7;x\n2;x;007\n0;x;y\n")
    options = {"source": "a", "target": 3, "weight": "n", "transform": "inverse", "format": "csv"}
    with pytest.warns(UserWarning) as notices:
        edges = spanflow.read(path, missing_weight=8, threads=1, **options)
    assert any("length is infinite: 1" in str(notice.message) for notice in notices)
    assert list(edges) == [("007", "7", 0.25), ("7", "x", 0.125), ("x", "007", 0.5)]
    assert spanflow.Oracle(edges, 1).distance("007", ["x", "y"]).tolist() == [0.375, np.inf]

    backbone = spanflow.backbone(path, missing_weight=8, **options)
    assert backbone.weight.tolist() == [0.25, 0.125]
    assert spanflow.verify(path, backbone, 1, missing_weight=8, **options)
    backbone.write(out := tmp_path / "out.csv")
    assert spanflow.verify(edges, out, 1)
    with pytest.raises(ValueError, match=r"pass transform= to read\(\)"):
        spanflow.spanner(edges, transform="log")
    with pytest.raises(ValueError, match='missing_weight="skip"'):
        spanflow.read(path, **options)


def test_keywords_settle_what_is_unclear(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "two.zip", "w") as archive:
        archive.writestr("a.csv", "from!to\nto!x\n")
        archive.writestr("b.csv", ",p,q,r\np,0,0,4\nq,0,0,5\nr,4,5,0\n")
    with pytest.raises(ValueError, match=r'member="b\.csv"'):
        spanflow.read(path)
    first = spanflow.read(path, member="a.csv", delimiter="!", header=False)
    assert list(first) == [("from", "to", 1), ("to", "x", 1)]
    assert list(spanflow.read(path, member="b.csv", zeros="edges").weight) == [0, 4, 5]
    assert list(spanflow.read(path, member="b.csv", zeros="gaps").weight) == [4, 5]


def test_parts_and_choosing_edges(tmp_path):
    for name, text in {"a.txt": "1 2 5\n", "b.txt": "2 3 6\n3 4 7\n"}.items():
        (tmp_path / name).write_text(text)
    edges = spanflow.read(tmp_path)
    assert list(edges) == list(spanflow.read([tmp_path / "a.txt", tmp_path / "b.txt"]))
    assert list(edges[1:][[1]]) == [(3, 4, 7)]
    edges[::-2].write(tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text() == "1 2 5\n3 4 7\n"
    with pytest.raises(TypeError, match="a mask, indices or a slice"):
        edges[0]


def test_pickled_edges_are_written_from_their_file(tmp_path):
    (path := tmp_path / "g.csv").write_text("from,to,km,name\na,b,3,x\na,c,9,y\nb,c,4.0,z\n")
    kept = spanflow.spanner(path, 1, weight="km", progress=lambda *_: None)
    copy = pickle.loads(pickle.dumps(kept))
    copy.write(out := tmp_path / "out.csv")
    assert out.read_text() == "from,to,km,name\na,b,3,x\nb,c,4.0,z\n"
    with pytest.raises(ValueError, match="output_format="):
        copy.write(tmp_path / "out.png")
    path.write_text("from,to,km,name\na,b,3,x\n")
    with pytest.raises(RuntimeError, match="has changed"):
        copy.write(out)
    path.unlink()
    assert list(copy) == list(kept) and spanflow.Oracle(copy, 1).distance("a", "c") == 7
    with pytest.raises(FileNotFoundError):
        copy.write(out)


def test_bad_files(tmp_path):
    with pytest.raises(FileNotFoundError):
        spanflow.spanner(tmp_path / "absent.txt")
    (path := tmp_path / "bad.txt").write_text("1 2 3\n2 3 -1\n")
    with pytest.raises(ValueError, match=r"bad\.txt.*2.*negative"):
        spanflow.read(path)
    with pytest.raises(ValueError, match=r"format must be one of 'edges', .*not 'xls'"):
        spanflow.read(path, format="xls")


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the public graphs")
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "name", ["rome99.gr", "marvel-network.graphml", "senate-edges.parquet", "netscience.gml"]
)
def test_public_files_give_the_bytes_that_the_command_does(name, tmp_path):
    spanflow.spanner(SHARED / name, 2).write(ours := tmp_path / name)
    command(SHARED / name, "--stretch", 2, "-o", theirs := tmp_path / f"x-{name}", check=True)
    assert ours.read_bytes() == theirs.read_bytes()


def test_the_command_has_its_output_and_exit_statuses():
    assert command("--version").stdout == f"spanflow {spanflow.__version__}\n"
    assert command("-", "--stretch", 2, input="a b 1\nb c 1\na c 2\n").stdout == "a b 1\nb c 1\n"
    refused = command("-", input="a b -1\n")
    assert (refused.returncode, "Traceback" in refused.stderr) == (2, False)
    module = subprocess.run([sys.executable, "-m", "spanflow", "--help"], capture_output=True)
    assert b"Usage: spanflow" in module.stdout


def test_the_command_launches_itself():
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        hosts = ",".join(f"127.0.0.1:{server.getsockname()[1]}" for server in (a, b))
    done = command("--stretch", 2, "--hosts", hosts, "--launch", input="a b 1\nb c 1\na c 2\n")
    assert (done.returncode, done.stdout) == (0, "a b 1\nb c 1\n")


def test_the_command_ends_on_ctrl_c():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([COMMAND, "watch", "-q"], text=True, **pipes) as watch:
        print("+ a b 1\n", file=watch.stdin, flush=True)
        assert watch.stdout.readline() == "+ a b 1\n"
        watch.send_signal(signal.SIGINT)
        assert (watch.wait(10), watch.stderr.read()) == (130, "spanflow: interrupted\n")
