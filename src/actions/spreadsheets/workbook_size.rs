//! Checks that reading a workbook cannot take much more memory than its unpacked size.

use std::io::{BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::domain::{Parsed, text};

const MOST_UNPACKED: u64 = 200 * 1024 * 1024;
const MOST_PARTS: usize = 10_000;
const MOST_STYLES_AND_SHEETS: usize = 100_000;
const MOST_SHARED_TEXTS: usize = 4_000_000;
const LONGEST_DEFINITION: usize = 512;

pub fn unreadable(cause: impl std::fmt::Display) -> String {
    let cause = text::quoted(&cause.to_string());
    format!(
        "This is not an .xlsx workbook, or it is damaged: {cause}. Save the sheet as CSV UTF-8."
    )
}

pub fn check(bytes: &[u8]) -> Parsed<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.len() > MOST_PARTS {
        return Err(unreadable("it has over 10,000 parts"));
    }
    // The sizes that an archive declares may be false, so each part is unpacked and counted.
    let (mut left, mut kept) = (MOST_UNPACKED, Kept::default());
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?.take(left + 1);
        kept.count(BufReader::new(&mut part))?;
        std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        left = part
            .limit()
            .checked_sub(1)
            .ok_or("The workbook is larger than the limit of 200 MB when unpacked. Split it.")?;
    }
    Ok(())
}

/// The elements that calamine keeps in memory. Any part may hold them, whatever its name.
#[derive(Default)]
struct Kept {
    styles_and_sheets: usize,
    shared_texts: usize,
}

impl Kept {
    /// Stops where the part is not XML, as calamine would.
    fn count(&mut self, part: impl BufRead) -> Parsed<()> {
        let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
        xml.config_mut().check_end_names = false;
        xml.config_mut().expand_empty_elements = true;
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer) {
                Ok(Event::Start(element)) => self.add(&element)?,
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => {}
            }
        }
    }

    fn add(&mut self, element: &BytesStart<'_>) -> Parsed<()> {
        // Each style gets its own copy of its font's name and its format, and each sheet of its path.
        let is_copied = match element.local_name().as_ref() {
            "si" => {
                self.shared_texts += 1;
                false
            }
            "xf" | "font" | "fill" | "border" | "sheet" | "definedName" => {
                self.styles_and_sheets += 1;
                false
            }
            "name" | "numFmt" => true,
            "Relationship" => element.attributes().flatten().any(|it| {
                it.key.as_ref() == "Type"
                    && ["sheet", "officeDocument"].iter().any(|end| it.value.ends_with(end))
            }),
            _ => return Ok(()),
        };
        if self.shared_texts > MOST_SHARED_TEXTS {
            return Err("The workbook has over 4,000,000 different texts. Split it.".into());
        }
        if self.styles_and_sheets > MOST_STYLES_AND_SHEETS
            || (is_copied && element.len() > LONGEST_DEFINITION)
        {
            return Err("The workbook's styles or list of sheets are too large. \
                        Save the sheet as CSV UTF-8."
                .into());
        }
        Ok(())
    }
}
