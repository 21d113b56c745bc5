"""Correct a file with an exported checkpoint: python correct_file.py CHECKPOINT FILE"""

import sys
from pathlib import Path

import gecnn


def main(checkpoint: str, path: str) -> None:
    try:
        checker = gecnn.load(checkpoint)
        # As bytes, so that line ends pass through as they are.
        sys.stdout.buffer.write(checker.correct(Path(path).read_bytes().decode()).encode())
    except (gecnn.GecnnError, OSError, UnicodeDecodeError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
