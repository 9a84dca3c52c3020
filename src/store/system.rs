//! What Unix knows of a file, and what stands in for it on other systems.

#[cfg(not(unix))]
pub(super) use other::*;
#[cfg(unix)]
pub(super) use unix::*;

#[cfg(unix)]
mod unix {
    use std::fs::{File, Metadata, Permissions};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};
    use std::path::Path;

    /// Its device and inode, which all its names share.
    pub fn node(file: &Metadata) -> Option<(u64, u64)> {
        Some((file.dev(), file.ino()))
    }

    pub fn duplicate(stream: impl AsFd) -> Option<File> {
        stream.as_fd().try_clone_to_owned().ok().map(File::from)
    }

    /// Asks without opening it, since a pipe's reader would take the closing for the end.
    pub fn may_open(path: &Path, file: &Metadata) -> io::Result<()> {
        if file.file_type().is_socket() {
            return Err(io::Error::other("it is a socket"));
        }
        Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
    }

    /// In a sticky folder, such as `/tmp`, only an owner may.
    pub fn may_replace(file: &Metadata, folder: &Metadata) -> bool {
        let user = rustix::process::geteuid().as_raw();
        folder.mode() & 0o1000 == 0 || [0, file.uid(), folder.uid()].contains(&user)
    }

    /// Gives a draft the owner, group and mode of the file at `path`, as far as this user may.
    pub fn inherit(draft: &File, path: &Path, old: &Metadata) {
        let owned = fchown(draft, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(draft, None, Some(old.gid())));
        inherit_attributes(draft, path);
        // Another group gets no more than everybody had.
        let mode = old.mode() & if owned.is_ok() { 0o7777 } else { 0o707 | (old.mode() & 7) << 3 };
        // Some file systems have no modes.
        let _ = draft.set_permissions(Permissions::from_mode(mode));
    }

    /// An access control list is one of them.
    #[cfg(target_os = "linux")]
    fn inherit_attributes(draft: &File, path: &Path) {
        use rustix::fs::{XattrFlags, fsetxattr, getxattr, listxattr};
        let (mut names, mut value) = (vec![0; 1 << 16], vec![0; 1 << 16]);
        let length = listxattr(path, &mut names[..]).unwrap_or(0);
        for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            if let Ok(length) = getxattr(path, name, &mut value[..]) {
                let _ = fsetxattr(draft, name, &value[..length], XattrFlags::empty());
            }
        }
    }

    #[cfg(not(target_os = "linux"))]
    fn inherit_attributes(_: &File, _: &Path) {}
}

#[cfg(not(unix))]
mod other {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub fn node(_: &Metadata) -> Option<(u64, u64)> {
        None
    }

    pub fn duplicate<Stream>(_: Stream) -> Option<File> {
        None
    }

    pub fn may_open(_: &Path, _: &Metadata) -> io::Result<()> {
        Ok(())
    }

    pub fn may_replace(_: &Metadata, _: &Metadata) -> bool {
        true
    }

    pub fn inherit(_: &File, _: &Path, _: &Metadata) {}
}
