"""Signing in as a program without our client does."""

import base64

from terminal.auth.keys import Purpose


def encoded(content):
    return base64.b64encode(content).decode()


def sign_in(http, signer):
    challenge = http.post("challenge", json={"certificate": encoded(signer.certificate.der)}).json()[
        "challenge"
    ]
    signature = encoded(signer.sign(Purpose.SIGN_IN, base64.b64decode(challenge)))
    token = http.post("sign-in", json={"challenge": challenge, "signature": signature}).json()["token"]
    http.headers["Authorization"] = f"Bearer {token}"
    return token
