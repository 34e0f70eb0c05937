//! The checksum line at the end of a backup. SQLite would not detect a corrupted value itself, and
//! ignores bytes after its last page.

use std::fs::File;
use std::io;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

const LABEL: &str = "\nPortreeve backup, SHA-256 ";
const LINE_LENGTH: u64 = LABEL.len() as u64 + 65;

/// Computes the checksum line for the first `length` bytes.
fn line_for(file: &mut File, length: u64) -> io::Result<String> {
    file.rewind()?;
    let (mut content, mut hash) =
        (BufReader::with_capacity(1 << 16, file.take(length)), Sha256::new());
    while let piece @ [_, ..] = content.fill_buf()? {
        hash.update(piece);
        let read = piece.len();
        content.consume(read);
    }
    let digits: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    Ok(format!("{LABEL}{digits}\n"))
}

pub fn append(file: &mut File) -> io::Result<()> {
    let line = line_for(file, u64::MAX)?;
    file.write_all(line.as_bytes())?;
    file.sync_all()
}

/// Verifies the checksum. The error says what is wrong with the file.
pub fn verify(path: &Path) -> Result<(), String> {
    let fault = || -> io::Result<Option<&str>> {
        let (mut file, mut header, mut last_line) = (File::open(path)?, Vec::new(), Vec::new());
        (&file).take(72).read_to_end(&mut header)?;
        let length = file.metadata()?.len().saturating_sub(LINE_LENGTH);
        let expected = line_for(&mut file, length)?;
        file.take(LINE_LENGTH).read_to_end(&mut last_line)?;
        let was_a_backup = header.get(68..) == Some(&APPLICATION_ID.to_be_bytes())
            || last_line.starts_with(LABEL.as_bytes());
        Ok(if last_line == expected.as_bytes() {
            None
        } else if was_a_backup {
            Some("it is damaged or cut short: its checksum does not match")
        } else if header.starts_with(b"SQLite format 3\0") {
            Some(
                "it is a database, not a backup. Give it as --database to `portreeve backup` first",
            )
        } else {
            Some("it is not a file that `portreeve backup` wrote")
        })
    };
    fault().map_err(|error| error.to_string())?.map_or(Ok(()), |fault| Err(fault.into()))
}

/// "PRVB", stored in the `application_id` field of SQLite's header to mark the file as a backup.
pub(super) const APPLICATION_ID: u32 = 0x5052_5642;
