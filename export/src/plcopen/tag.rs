//! An XML element to be written.

use std::fmt::Display;
use std::io;

use quick_xml::Writer;
use quick_xml::events::BytesText;

use rulefab_lang::ladder::plcopen::OWN_DATA;
use rulefab_lang::printable;

pub struct Tag {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Tag>,
    /// Escaped already.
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

/// What IEC 61131-3 has no word for. Other tools keep it, and take no notice of it.
pub fn own_data(tags: impl IntoIterator<Item = Tag>) -> Option<Tag> {
    let data = |content: Tag| {
        tag("data")
            .with("name", OWN_DATA)
            .with("handleUnknown", "preserve")
            .child(content.with("xmlns", OWN_DATA))
    };
    let entries: Vec<_> = tags.into_iter().map(data).collect();
    (!entries.is_empty()).then(|| tag("addData").children(entries))
}

impl Tag {
    pub fn with(self, name: &'static str, value: impl Display) -> Self {
        self.with_some(name, Some(value))
    }

    pub fn with_some(mut self, name: &'static str, value: Option<impl Display>) -> Self {
        if let Some(value) = value {
            self.attributes.push((name, printable(value.to_string())));
        }
        self
    }

    pub fn child(self, child: Tag) -> Self {
        self.children([child])
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Tag>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn text(self, text: &str) -> Self {
        self.markup(quick_xml::escape::escape(printable(text.into())).into())
    }

    /// Content that is XML already.
    pub fn markup(self, markup: String) -> Self {
        Self { text: Some(markup), ..self }
    }

    pub fn to_line(&self) -> String {
        self.to_text(Writer::new(Vec::new()))
    }

    pub fn to_document(&self) -> String {
        let text = self.to_text(Writer::new_with_indent(Vec::new(), b' ', 2));
        format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{text}\n")
    }

    fn to_text(&self, mut writer: Writer<Vec<u8>>) -> String {
        self.write(&mut writer).expect("memory can be written");
        String::from_utf8(writer.into_inner()).expect("all parts were text")
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let attributes = self.attributes.iter().map(|(name, value)| (*name, value.as_str()));
        let element = writer.create_element(self.name).with_attributes(attributes);
        match (&self.text, &self.children[..]) {
            (Some(text), _) => element.write_text_content(BytesText::from_escaped(text)),
            (None, []) => element.write_empty(),
            (None, children) => element.write_inner_content(|writer| {
                children.iter().try_for_each(|child| child.write(writer))
            }),
        }
        .map(drop)
    }
}
