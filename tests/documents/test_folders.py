import subprocess

from gecnn.documents.folders import walk


def test_a_walk_agrees_with_git(tmp_path):
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    names = "a.md a.log keep.log own.md out/a.md top.md sub/top.md sub/b.log sub/x.md sub/out/y.md"
    files = dict.fromkeys(names.split(), "") | {
        ".gitignore": "\ufeff*.log\r\n!keep.log\r\nout/\r\n!y.md\r\n/top.md\r\nbad\\\n",
        "sub/.gitignore": "# why\n!b.log\nx.md\n",
        ".git/info/exclude": "own.md",
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content.encode())
    for folder in (tmp_path, tmp_path / "sub"):
        command = ["git", "ls-files", "--others", "--exclude-standard", "--exclude=.*"]
        listed = subprocess.check_output(command, cwd=folder, text=True).split()
        assert list(walk(folder, lambda _: False)) == [folder / name for name in listed]


def test_a_link_to_a_folder_is_not_followed(tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "a.md").touch()
    assert list(walk(tmp_path, lambda _: False)) == [tmp_path / "a.md"]
