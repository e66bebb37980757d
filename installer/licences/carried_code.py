"""Other people's code that a Python package carries inside it without its licence text.

Each entry names the Debian package that is built from the same source, and so has the text. A shared
library that is not listed stops the build. Code that is compiled in cannot be detected, so look at
`COMPILED_IN` whenever a library is added to the project.
"""

import re
from typing import NamedTuple


class Carried(NamedTuple):
    name: str
    debian_package: str
    file: str = ""  # within /usr/share, perhaps as a pattern; by default the package's copyright file


_OPENSSL = Carried("OpenSSL", "openssl")

# By the start of the file's name, without "lib".
_SHARED_LIBRARIES = {
    r"icu(data|i18n|uc)": Carried("ICU", "libicu-dev", "icu/*/LICENSE"),
    r"pq": Carried("PostgreSQL", "libpq5"),
    r"ssl|crypto": _OPENSSL,
    r"gssapi_krb5|k5crypto|krb5|krb5support": Carried("MIT-Kerberos", "libkrb5-3"),
    r"com_err": Carried("com_err", "libcom-err2"),
    r"ldap|lber": Carried("OpenLDAP", "libldap-common"),
    r"sasl2": Carried("Cyrus-SASL", "libsasl2-2"),
    r"keyutils": Carried("keyutils", "libkeyutils1"),
    r"crypt": Carried("libxcrypt", "libcrypt1"),
}

COMPILED_IN = {
    "cryptography": [_OPENSSL],
    "lxml": [Carried("zlib", "zlib1g"), Carried("libiconv", "base-files", "common-licenses/LGPL-2.1")],
    "pyside6_essentials": [
        Carried("code-within-qtbase", "qt6-base-dev"),
        Carried("code-within-qtsvg", "qt6-svg-dev"),
    ],
    "uvloop": [Carried("libuv", "libuv1-dev")],
}


def shared_library(file_name: str) -> Carried | None:
    for pattern, carried in _SHARED_LIBRARIES.items():
        if re.match(rf"(lib)?({pattern})[-.]", file_name):
            return carried
    return None
