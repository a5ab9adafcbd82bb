"""An authority of the tests' own, and a certificate from it for a server on loopback."""

import subprocess
from types import SimpleNamespace

from tests.processes import program

NEW_KEY = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"


def issue(folder, name="IP:127.0.0.1"):
    """Like many on intranets, the authority does not state its key's usage."""

    def openssl(arguments):
        command = [program("openssl"), *f"{NEW_KEY} {arguments}".split()]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    openssl("-subj /CN=authority -keyout authority.key -out authority")
    openssl(
        "-subj /CN=server -keyout key -out certificate -CA authority -CAkey authority.key "
        f"-addext subjectAltName={name} -addext basicConstraints=CA:FALSE"
    )
    return SimpleNamespace(**{n: str(folder / n) for n in ("authority", "certificate", "key")})
