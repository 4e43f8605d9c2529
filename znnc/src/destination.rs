//! Where a command's output goes: standard output, or a file that is replaced whole or not at all.

use std::error::Error;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

/// Something that a command reads, and so must not overwrite.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// A file, under any of its names.
    File(&'a Path),
    /// Standard input, which the shell may have redirected from a file.
    Stdin,
}

/// An unbuffered output. A file keeps its old content until [`commit`](Self::commit).
///
/// Every error's message names the destination.
#[derive(Debug)]
pub struct Destination {
    name: String,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    Stdout(io::Stdout),
    /// A device, a pipe or an inherited descriptor, which cannot be replaced.
    Direct(File),
    Staged {
        temporary: NamedTempFile,
        target: PathBuf,
    },
}

impl Destination {
    /// Opens `path`, or standard output for `None` and `-`, unless that is one of the `inputs`.
    pub fn open(path: Option<&Path>, inputs: &[Input<'_>]) -> io::Result<Self> {
        let path = path.filter(|&path| path != Path::new("-") && path != Path::new("/dev/stdout"));
        let name = path.map_or("standard output".to_owned(), |path| path.display().to_string());
        let sink = refuse_inputs(path, inputs)
            .and_then(|()| path.map_or_else(|| Ok(Sink::Stdout(io::stdout())), open_file))
            .map_err(|error| named(&name, &error))?;
        Ok(Self { name, sink })
    }

    /// Whether both would replace the same file, so that one of them would be lost.
    pub fn collides_with(&self, other: &Self) -> bool {
        matches!(
            (&self.sink, &other.sink),
            (Sink::Staged { target: ours, .. }, Sink::Staged { target: theirs, .. }) if ours == theirs
        )
    }

    /// Puts the finished file in place. Dropping the destination instead discards it.
    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let Sink::Staged { temporary, target } = self.sink else {
            return Ok(());
        };
        // Without the sync, a power cut could leave the new name on an empty file.
        let synced = temporary.as_file().sync_all();
        synced
            .and_then(|()| temporary.persist(target).map(drop).map_err(|failure| failure.error))
            .map_err(|error| named(&self.name, &error))
    }

    fn output(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stdout(stdout) => stdout,
            Sink::Direct(file) => file,
            Sink::Staged { temporary, .. } => temporary.as_file_mut(),
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output().write(bytes).map_err(|error| named(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output().flush().map_err(|error| named(&self.name, &error))
    }
}

/// Whether `path` is a regular file that holds exactly `content`.
pub fn is_current(path: &Path, content: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() == content.len() as u64)
        && fs::read(path).is_ok_and(|old| old == content)
}

/// Whether `error`, or one of its sources, says that the reader of the output has gone away.
pub fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    std::iter::successors(Some(error), |&error| error.source())
        .filter_map(|error| error.downcast_ref::<io::Error>())
        .any(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn named(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

fn refuse_inputs(output: Option<&Path>, inputs: &[Input<'_>]) -> io::Result<()> {
    // Only regular files count: a terminal is rightly both, and opening a FIFO would block.
    let of_path = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let of_stream = |handle: io::Result<Handle>| {
        handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
    };
    let Some(output) = output.map_or_else(|| of_stream(Handle::stdout()), of_path) else {
        return Ok(());
    };
    for input in inputs {
        let (handle, name) = match input {
            Input::File(path) => (of_path(path), format!("the input {}", path.display())),
            Input::Stdin => (of_stream(Handle::stdin()), "standard input".to_owned()),
        };
        if handle.as_ref() == Some(&output) {
            let cause = format!("it is the same file as {name}; choose another output");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
    }
    Ok(())
}

fn open_file(path: &Path) -> io::Result<Sink> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        found => Some(found?),
    };
    let append = || OpenOptions::new().append(true).open(path);
    let replaceable = old.as_ref().is_none_or(Metadata::is_file);
    let target = if replaceable { follow_links(path)? } else { None };
    let Some(target) = target else {
        return append().map(Sink::Direct);
    };
    if old.is_some() {
        // A rename would get round the file's write protection.
        append()?;
    }
    // Made as any new file is, so that the umask applies.
    let temporary = tempfile::Builder::new()
        .prefix(".znnc-")
        .suffix(".partial")
        .make_in(folder_of(&target), |path| File::create_new(path))?;
    if let Some(old) = old {
        inherit(temporary.as_file(), &old)?;
    }
    Ok(Sink::Staged { temporary, target })
}

fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Few users may give a file away; for the others it becomes their own.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

/// The real path, which need not exist yet, or `None` if `path` leads to an open descriptor.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
        {
            return Ok(None);
        }
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let name = path.file_name().filter(|_| !names_folder).ok_or(io::ErrorKind::IsADirectory)?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Some(folder.join(name))),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
