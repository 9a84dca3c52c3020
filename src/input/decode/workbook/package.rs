//! The parts of a zipped workbook, and the XML in them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use super::{Outcome, damaged};
use crate::input::limits::Room;

/// By their paths, in lower case.
pub(super) struct Package(HashMap<String, Vec<u8>>);

impl Package {
    /// The sizes that an archive states can be false, so only unpacking shows that it keeps the limit.
    pub fn unpack(bytes: &[u8], room: Room) -> Outcome<Self> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut left, mut parts) = (room.bytes(), HashMap::new());
        for index in 0..archive.len() {
            let (part, mut unpacked) = (archive.by_index(index).map_err(damaged)?, Vec::new());
            let path = String::from_utf8_lossy(part.name_raw()).replace('\\', "/").to_lowercase();
            left.checked_sub(part.size() as usize).ok_or_else(|| room.fault())?;
            let size = part.take(left as u64 + 1).read_to_end(&mut unpacked).map_err(damaged)?;
            left = left.checked_sub(size).ok_or_else(|| room.fault())?;
            parts.insert(path, unpacked);
        }
        Ok(Self(parts))
    }

    /// Empty if there is none.
    pub fn part(&self, path: &str) -> &[u8] {
        self.0.get(path).map_or(&[], |part| part)
    }

    /// The paths of the parts that one refers to, by the ids of the references.
    pub fn related(&self, path: &str) -> Outcome<HashMap<String, String>> {
        let ((folder, name), mut all) = (path.rsplit_once('/').unwrap_or_default(), HashMap::new());
        walk(self.part(&format!("{folder}/_rels/{name}.rels")), |node| {
            if let Node::Open("Relationship", tag) = node {
                let target = tag.get("Target").to_lowercase();
                let path = match (target.strip_prefix('/'), target.strip_prefix("../")) {
                    (Some(whole), _) => whole.to_owned(),
                    (_, Some(above)) => format!("xl/{above}"),
                    _ if target.starts_with("xl/") => target,
                    _ => format!("{folder}/{target}"),
                };
                all.insert(tag.get("Id").into_owned(), path);
            }
            Ok(())
        })?;
        Ok(all)
    }

    /// The parts that describe a sheet's tables.
    pub fn tables(&self, sheet: &str) -> Outcome<impl Iterator<Item = &[u8]>> {
        let paths = self.related(sheet)?.into_values().filter(|path| path.contains("tables/"));
        Ok(paths.map(|path| self.part(&path)))
    }
}

/// A piece of XML. Names come without their namespace.
pub(super) enum Node<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl<'a> Tag<'a> {
    /// An attribute's value, which is empty if there is none.
    pub fn get(self, name: &str) -> Cow<'a, str> {
        let found = self.0.attributes().flatten().find(|one| one.key.local_name().as_ref() == name);
        found.and_then(|one| one.normalized_value(Default::default()).ok()).unwrap_or_default()
    }

    pub fn number(self, name: &str) -> Option<u32> {
        self.get(name).parse().ok()
    }

    pub fn is_set(self, name: &str) -> bool {
        matches!(&*self.get(name), "1" | "true")
    }
}

pub(super) fn walk(xml: &[u8], mut visit: impl FnMut(Node<'_>) -> Outcome<()>) -> Outcome<()> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => visit(Node::Open(tag.local_name().as_ref(), Tag(&tag)))?,
            Event::End(tag) => visit(Node::Close(tag.local_name().as_ref()))?,
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => {
                let entity = format!("&{};", &*name);
                visit(Node::Text(&quick_xml::escape::unescape(&entity).map_err(damaged)?))?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
