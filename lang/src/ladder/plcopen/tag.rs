//! An XML element to be written.

use std::fmt::Display;
use std::io;

use quick_xml::Writer;
use quick_xml::events::BytesText;

pub struct Tag {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Tag>,
    text: Option<String>,
}

pub fn tag(name: &'static str) -> Tag {
    Tag { name, attributes: Vec::new(), children: Vec::new(), text: None }
}

/// Formatted text, as comments and documentation are.
pub fn paragraph(name: &'static str, text: &str) -> Tag {
    tag(name).child(tag("xhtml:p").text(text))
}

pub fn documentation(text: &str) -> Option<Tag> {
    (!text.is_empty()).then(|| paragraph("documentation", text))
}

impl Tag {
    pub fn with(self, name: &'static str, value: impl Display) -> Self {
        self.with_some(name, Some(value))
    }

    pub fn with_some(mut self, name: &'static str, value: Option<impl Display>) -> Self {
        self.attributes.extend(value.map(|it| (name, it.to_string())));
        self
    }

    pub fn child(self, child: Tag) -> Self {
        self.children([child])
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Tag>) -> Self {
        self.children.extend(children);
        self
    }

    /// Without the control characters that XML cannot hold.
    pub fn text(self, text: &str) -> Self {
        let is_forbidden =
            |it: char| it.is_control() && it != '\n' || matches!(it, '\u{fffe}' | '\u{ffff}');
        Self { text: Some(text.replace(is_forbidden, " ")), ..self }
    }

    pub fn to_document(&self) -> String {
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        self.write(&mut writer).expect("memory can be written");
        let text = String::from_utf8(writer.into_inner()).expect("all parts were text");
        format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{text}\n")
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let attributes = self.attributes.iter().map(|(name, value)| (*name, value.as_str()));
        let element = writer.create_element(self.name).with_attributes(attributes);
        match (&self.text, &self.children[..]) {
            (Some(text), _) => element.write_text_content(BytesText::new(text)),
            (None, []) => element.write_empty(),
            (None, children) => element
                .write_inner_content(|writer| children.iter().try_for_each(|it| it.write(writer))),
        }
        .map(drop)
    }
}
