from pathlib import PurePath

import pytest

from terminal.cli import main
from terminal.desk import network_share
from tests.support.market import EIC, PIN

LINUX = r"""/dev/sda1 / ext4 rw 0 0
auto /mnt/Trading\040desk autofs rw 0 0
//office/desk /mnt/Trading\040desk cifs rw 0 0
/dev/sdb1 /mnt/Trading\040desk/local xfs rw 0 0
"""
MACOS = """/dev/disk3s1 on / (apfs, sealed, local)
//ana@office/desk on /mnt/Trading desk (smbfs, nodev, nosuid, mounted by ana)
/dev/disk4s1 on /mnt/Trading desk/local (apfs)
"""


@pytest.mark.parametrize("mounts", [network_share.linux_mounts(LINUX), network_share.macos_mounts(MACOS)])
def test_the_nearest_mount_decides(mounts):
    folders = ("/home/ana", "/mnt/Trading desk/pzu", "/mnt/Trading desk/local/pzu", "/mnt/Trading desks")
    assert [network_share.is_remote(PurePath(f), mounts) for f in folders] == [False, True, False, False]


def test_making_and_using_an_exchange_on_a_share_warns(monkeypatch, capsys):
    monkeypatch.setenv("PZU_PIN", PIN)
    with monkeypatch.context() as patch:
        patch.setattr("terminal.desk.home.is_on_network_share", lambda _: True)
        assert main(["init", "--market", "ro", "--name", "Solar", "--eic", EIC]) == main(["offers"]) == 0
    assert main(["offers"]) == 0
    assert capsys.readouterr().err.count("is on a network share") == 2
