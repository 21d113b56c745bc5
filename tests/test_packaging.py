import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_a_wheel_built_from_the_sdist_works_from_any_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
        packed = set(wheel.namelist())
    sources = (
        p for p in (ROOT / "gecnn").rglob("*") if p.is_file() and p.suffix not in (".so", ".pyc")
    )
    assert {p.relative_to(ROOT).as_posix() for p in sources} <= packed
    assert {
        f"gecnn/{p.relative_to(ROOT).as_posix()}" for p in (ROOT / "conf").rglob("*.yaml")
    } <= packed

    program = "import gecnn; print(gecnn.__file__, gecnn.load().correct('It was beautifull.'))"
    out = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert out == f"{tmp_path / 'gecnn' / '__init__.py'} It was beautiful.\n"


def test_make_names_a_missing_compiler(tmp_path):
    command = ["make", "demo", "CXX=no-such-compiler", f"VENV={tmp_path}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode
    assert "needs a C++ compiler" in done.stderr
