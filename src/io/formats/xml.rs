//! What GraphML and GEXF share: decoding, walking and escaping XML.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;

use crate::error::{Error, Result};
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::limit::SizeLimit;
use crate::io::format::Format;
use crate::io::rows::columns::Kind;
use crate::io::rows::document::draft::{DEEPEST, Draft};
use crate::io::rows::record::Parsed;

/// The text, decoded as its declaration says, and with a declaration that says UTF-8.
pub(crate) fn text(content: &Content, limit: SizeLimit) -> Result<String> {
    let head = content.read(0..256)?;
    let label = match quick_xml::Reader::from_reader(head.trim_ascii_start()).read_event() {
        Ok(Event::Decl(declaration)) => declaration
            .encoding()
            .and_then(|label| Some(label.ok()?.into_owned())),
        _ => None,
    };
    let Some(label) = label.filter(|label| !label.eq_ignore_ascii_case("utf-8")) else {
        return content.text(limit);
    };
    let declared = encoding_rs::Encoding::for_label(label.as_bytes());
    let text = match declared
        .filter(|found| found.is_ascii_compatible() && !content.wrappers.contains(&"UTF-16"))
    {
        Some(encoding) => encoding.decode(&content.whole(limit)?).0.into_owned(),
        None => content.text(limit)?,
    };
    Ok(text.replacen(&label, "UTF-8", usize::from(!label.is_empty())))
}

/// Takes the elements of a document as they open and close.
pub(super) trait Visitor {
    /// An element whose opening tag starts at this place. It `is_foreign` if it is of another
    /// namespace than the root.
    fn begin(&mut self, tag: &BytesStart<'_>, start: usize, is_foreign: bool) -> Parsed<()>;

    /// The innermost element ends before this place.
    fn end(&mut self, end: usize) -> Parsed<()>;

    /// Where the innermost element's text goes, if it is wanted.
    fn text(&mut self) -> Option<&mut String>;

    fn draft(&self) -> &Draft<'_>;
}

pub(super) fn walk(text: &str, visitor: &mut impl Visitor) -> Result<()> {
    let (mut xml, mut depth) = (quick_xml::NsReader::from_str(text), 0);
    let mut root = None;
    xml.config_mut().expand_empty_elements = true;
    loop {
        let start = xml.buffer_position() as usize;
        let outcome = match xml.read_event() {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => {
                Err("an element is never closed; the file may be truncated".to_owned())
            }
            Ok(Event::Start(_)) if depth == DEEPEST => Err(format!(
                "elements are nested deeper than the limit of {DEEPEST}"
            )),
            Ok(Event::Start(tag)) => {
                depth += 1;
                let (found, _) = xml.resolver().resolve_element(tag.name());
                let is_foreign = is_foreign(
                    &found,
                    root.get_or_insert_with(|| namespace(&found).to_owned()),
                );
                visitor.begin(&tag, start, is_foreign)
            }
            Ok(Event::End(_)) => {
                depth -= 1;
                visitor.end(xml.buffer_position() as usize)
            }
            Ok(event) => visitor.text().map_or(Ok(()), |value| append(&event, value)),
            Err(error) => Err(format!("the XML is malformed or truncated ({error})")),
        };
        outcome.map_err(|cause| visitor.draft().error(start, cause))?;
    }
}

/// A namespace's address, or the prefix that stands for one that is not declared.
fn namespace<'a>(found: &'a ResolveResult<'_>) -> &'a str {
    match found {
        ResolveResult::Bound(address) => address.0,
        ResolveResult::Unknown(prefix) => prefix,
        ResolveResult::Unbound => "",
    }
}

/// Writers often leave the format's own namespace out, on the root or within it.
fn is_foreign(found: &ResolveResult<'_>, root: &str) -> bool {
    let found = namespace(found);
    let is_usual = || found.contains("graphml.graphdrawing.org") || found.contains("gexf.net");
    !found.is_empty() && found != root && !is_usual()
}

fn append(event: &Event<'_>, value: &mut String) -> Parsed<()> {
    match event {
        Event::Text(text) => value.push_str(&text.xml10_content()),
        Event::CData(text) => value.push_str(&text.xml10_content()),
        Event::GeneralRef(name) => {
            let reference = format!("&{};", name.xml10_content());
            let unknown = |_| format!("the entity {} is unknown", quote(reference.as_bytes()));
            value.push_str(&quick_xml::escape::unescape(&reference).map_err(unknown)?);
        }
        _ => {}
    }
    Ok(())
}

fn malformed(error: impl std::fmt::Display) -> String {
    format!("the XML is malformed ({error})")
}

pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Parsed<Option<String>> {
    Ok(borrowed(tag, name)?.map(Cow::into_owned))
}

/// As [`attribute`], with no copy unless the value has escapes.
pub(super) fn borrowed<'t>(tag: &'t BytesStart<'_>, name: &str) -> Parsed<Option<Cow<'t, str>>> {
    let Some(found) = tag.try_get_attribute(name).map_err(malformed)? else {
        return Ok(None);
    };
    let value = found.normalized_value(XmlVersion::Implicit1_0);
    value.map(Some).map_err(malformed)
}

pub(super) fn required(tag: &BytesStart<'_>, name: &str) -> Parsed<String> {
    present(tag, name, attribute(tag, name)?)
}

/// The `value` that was found for an attribute which the tag must have.
pub(super) fn present<T: AsRef<str>>(
    tag: &BytesStart<'_>,
    name: &str,
    value: Option<T>,
) -> Parsed<T> {
    let value = value.filter(|value| !value.as_ref().trim_start().is_empty());
    value.ok_or_else(|| format!("the <{}> has no `{name}`", tag.local_name().into_inner()))
}

/// Shows `each` the name and the value of a tag's attributes, but for the `known` ones.
pub(super) fn for_other_attributes(
    tag: &BytesStart<'_>,
    known: &[&str],
    mut each: impl FnMut(&str, &str),
) -> Parsed<()> {
    for found in tag.attributes().with_checks(false) {
        let found = found.map_err(malformed)?;
        let name = found.key.into_inner();
        if !known.contains(&name) && !name.starts_with("xml") {
            let value = found.normalized_value(XmlVersion::Implicit1_0);
            each(name, &value.map_err(malformed)?);
        }
    }
    Ok(())
}

/// Text fit for an attribute's value or an element's content.
pub(super) fn escape(text: &str, format: Format) -> Result<String> {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", u32::from(letter))),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                let (format, text) = (format.title(), quote(text.as_bytes()));
                return Err(Error::input(format!(
                    "{format} cannot hold the control character in {text}"
                )));
            }
            _ => escaped.push(letter),
        }
    }
    Ok(escaped)
}

/// What both formats call a type.
pub(super) fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Integer => "long",
        Kind::Real => "double",
        Kind::Boolean => "boolean",
        Kind::Empty | Kind::Text => "string",
    }
}

/// The type of this name, where values alone might mislead.
pub(super) fn declared_kind(name: Option<String>) -> Option<Kind> {
    match name?.as_str() {
        "string" => Some(Kind::Text),
        "float" | "double" => Some(Kind::Real),
        _ => None,
    }
}

/// A cell as a value of its type.
pub(super) fn value(cell: &str, kind: Kind, format: Format) -> Result<String> {
    match (kind, cell) {
        (Kind::Boolean, _) => Ok(cell.to_lowercase()),
        // Of its spellings, this one is read by Java too.
        (Kind::Real, "inf") => Ok("Infinity".to_owned()),
        _ => escape(cell, format),
    }
}
