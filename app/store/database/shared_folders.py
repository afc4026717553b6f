"""Folders where SQLite is not safe: its locks and its second file work only on this computer's own disk."""

import re
from contextlib import suppress
from pathlib import PurePath

import psutil

_NETWORK_SYSTEMS = re.compile(
    r"(fuse\.)?(nfs\d?|cifs|smb\w*|afpfs|afs|webdav|davfs\d?|9p|drvfs|vboxsf|vmhgfs.*|ceph.*|glusterfs|lustre"
    r"|sshfs|rclone|s3fs|gvfsd-fuse)"
)
_SYNCED_FOLDERS = re.compile(
    r"OneDrive( ?- ?.+)?|Dropbox( \(.+\))?|Google Drive|My Drive|iCloud ?Drive|Mobile Documents|CloudStorage|Nextcloud"
)


def warning(file: PurePath) -> str:
    """Blank if nothing shows that the file is shared. The path must be resolved."""
    if _is_on_network(file):
        place = "on a network drive"
    elif any(map(_SYNCED_FOLDERS.fullmatch, file.parts)):
        place = "in a folder that is synchronised with the cloud"
    else:
        return ""
    return (
        f"{file} is {place}. The database can be damaged there, and lose saved changes. Keep the data folder on this "
        "computer's own disk, and put only backups there. To share one database, use PostgreSQL."
    )


def _is_on_network(file: PurePath) -> bool:
    if file.drive:
        # Resolving turns a mapped drive into \\server\share. Listing the drives would wait for any that is offline.
        return bool(re.match(r"\\\\(?![?.]\\[A-Za-z]:)", file.drive))
    with suppress(OSError):
        around = [mount for mount in psutil.disk_partitions(all=True) if file.is_relative_to(mount.mountpoint)]
        # Of two mounts at one place, the later one is in use.
        if mount := max(reversed(around), key=lambda mount: len(mount.mountpoint), default=None):
            return bool(_NETWORK_SYSTEMS.fullmatch(mount.fstype))
    return False
