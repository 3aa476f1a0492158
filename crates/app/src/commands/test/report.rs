//! The failures of a test run as one HTML page, with its pictures inside it.

use std::fmt::Write;
use std::io;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use scanlua_pipeline::Framebuffer;

use crate::output::{self, encode_png};

pub(crate) const REPORT: &str = "scanlua-report.html";

const PAGE: &str = include_str!("report.html");

#[derive(Default)]
pub(super) struct Report {
    sections: String,
}

/// What there is to see of a failure.
#[derive(Default)]
pub(super) struct Pictures<'a> {
    pub expected: Option<&'a Framebuffer>,
    pub actual: Option<&'a Framebuffer>,
    pub difference: Option<&'a Framebuffer>,
}

impl Report {
    pub fn add(&mut self, title: &str, message: &str, pictures: &Pictures) {
        let [expected, actual, difference] =
            [("Expected", pictures.expected), ("Actual", pictures.actual), ("Difference", pictures.difference)]
                .map(|(label, picture)| Some((label, image(label, picture?)?)));
        let html = &mut self.sections;
        let _ =
            write!(html, "<section>\n<h2>{}</h2>\n<pre>{}</pre>\n<div class=row>\n", escape(title), escape(message));
        for (label, image) in [&expected, &actual, &difference].into_iter().flatten() {
            let _ = writeln!(html, "<figure><figcaption>{label}</figcaption>{image}</figure>");
        }
        html.push_str("</div>\n");
        if difference.is_some() {
            // The page's script copies the two pictures in, which keeps them out of the file a second time.
            html.push_str(
                "<figure class=slider><figcaption><span>Expected</span><span>Actual</span></figcaption><div></div>\
                 <input type=range min=0 max=100 step=any value=50 aria-label=Divider></figure>\n",
            );
        }
        html.push_str("</section>\n");
    }

    pub fn write(&self, summary: &str) -> io::Result<()> {
        let body = format!("<p>{}</p>\n{}", escape(summary), self.sections);
        output::replace(Path::new(REPORT), PAGE.replacen("<!-- failures -->", &body, 1).as_bytes())
    }
}

fn image(label: &str, picture: &Framebuffer) -> Option<String> {
    let png = BASE64_STANDARD.encode(encode_png(picture).ok()?);
    Some(format!("<img alt={label} src=\"data:image/png;base64,{png}\">"))
}

/// For text between tags, or in a quoted attribute.
fn escape(text: &str) -> String {
    [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")]
        .into_iter()
        .fold(text.to_owned(), |text, (special, entity)| text.replace(special, entity))
}
