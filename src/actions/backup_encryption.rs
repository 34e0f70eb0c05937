//! Encrypts and decrypts backups in the age format.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;

use age::{Decryptor, Encryptor, IdentityFile};
use anyhow::{Context, Result, bail};

const MARK: &[u8] = b"age-encryption.org/v1";
const LARGEST_KEY_FILE: u64 = 1024 * 1024;

pub type Recipient = Box<dyn age::Recipient>;

/// Reads a public key, of the classic or the post-quantum kind.
#[expect(deprecated, reason = "the age-keygen of Debian makes only classic keys")]
pub fn parse_recipient(typed: &str) -> Option<Recipient> {
    let classic = typed.parse::<age::x25519::Recipient>().map(|it| Box::new(it) as Recipient);
    classic.ok().or_else(|| Some(Box::new(typed.parse::<age::pq::Recipient>().ok()?)))
}

pub(super) fn is_encrypted(file: &Path) -> bool {
    let mut start = [0; MARK.len()];
    File::open(file).and_then(|mut it| it.read_exact(&mut start)).is_ok() && start == MARK
}

/// Like a plain backup, the file gets its name only when it is whole, and replaces nothing.
pub(super) fn encrypt(plain: &Path, file: &Path, recipients: &[Recipient]) -> Result<()> {
    let folder = std::path::absolute(file)?.with_file_name("");
    let draft =
        tempfile::Builder::new().prefix(".portreeve-").suffix(".partial").tempfile_in(&folder)?;
    let encryptor = Encryptor::with_recipients(recipients.iter().map(AsRef::as_ref))?;
    let mut writer = encryptor.wrap_output(BufWriter::new(draft.as_file()))?;
    io::copy(&mut File::open(plain)?, &mut writer)?;
    writer.finish()?.flush()?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(file).map_err(|failure| failure.error)?;
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

pub(super) fn decrypt(file: &Path, key_file: &Path, plain: &mut File) -> Result<()> {
    let unreadable = || format!("cannot read a key from {}", key_file.display());
    let keys =
        BufReader::new(File::open(key_file).with_context(unreadable)?.take(LARGEST_KEY_FILE));
    let keys = IdentityFile::from_buffer(keys).with_context(unreadable)?.into_identities()?;
    let damaged = "it is damaged or cut short";
    let decryptor = Decryptor::new_buffered(BufReader::new(File::open(file)?)).context(damaged)?;
    let mut reader = match decryptor.decrypt(keys.iter().map(|it| it.as_ref() as _)) {
        Err(age::DecryptError::NoMatchingKeys) => {
            bail!("it is not encrypted to the key in {}", key_file.display())
        }
        opened => opened.context(damaged)?,
    };
    match io::copy(&mut reader, plain) {
        Err(error)
            if matches!(
                error.kind(),
                io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof
            ) =>
        {
            bail!(damaged)
        }
        copied => Ok(copied.map(drop)?),
    }
}
