import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("PZU_TEST_PLATFORM", "offscreen")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"
for name in ("PZU_HOME", "PZU_PIN", "PZU_LANGUAGE"):
    os.environ.pop(name, None)
