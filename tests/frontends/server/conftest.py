import io
import threading
import zipfile
from contextlib import contextmanager

import httpx
import pytest

from gecnn.frontends.server.admission import Limits
from gecnn.frontends.server.origins import Origins
from gecnn.frontends.server.running import listen, make_server
from gecnn.frontends.server.service import Service


@pytest.fixture(scope="session")
def service():
    return Service()


@pytest.fixture(scope="session")
def serving(service):
    """Runs a real server in a thread, and gives a client for it."""

    @contextmanager
    def start(origins=(), request_bytes=1_000_000, queue=64, service=service):
        server = make_server(service, Origins("127.0.0.1", origins), Limits(request_bytes, queue))
        with listen("127.0.0.1", 0) as listener:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}"
            thread = threading.Thread(target=server.run, args=([listener],))
            thread.start()
            try:
                with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
                    yield client
            finally:
                server.should_exit = True
                thread.join()

    return start


@pytest.fixture(scope="module")
def http(serving):
    with serving() as client:
        yield client


@pytest.fixture(scope="session")
def word_file():
    """Makes the bytes of a Word document with these paragraphs."""

    def make(*paragraphs):
        kind = "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
        space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
        body = "".join(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>" for text in paragraphs)
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(
                "[Content_Types].xml",
                f'<Types><Override PartName="/word/document.xml" ContentType="{kind}"/></Types>',
            )
            archive.writestr(
                "word/document.xml",
                f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>',
            )
        return file.getvalue()

    return make
