//! The page that a browser shows. It runs no script and fetches nothing.

use super::{DATA_START, Homework, Illustration};
use crate::formats::chart::Chart;
use crate::formats::image::Image;
use crate::formats::text::markup_escaped;
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

/// In bytes.
pub const LARGEST_FILE: usize = 300_000;
/// A curve keeps at most about this many of its points.
const POINTS: usize = 150;
/// In pixels. A picture that would have to be narrower is left out.
const NARROWEST: usize = 200;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 16px/1.5 sans-serif; max-width: 48em; margin: 2em auto; padding: 0 1em; color: #222; background: #fff }
h2 { border-bottom: 1px solid #ccc; font-size: 1.15em }
img { display: block; width: 100%; margin: 0.5em 0 }
blockquote { margin: 0.5em 0; padding: 0.4em 0.8em; background: #eef4fa; white-space: pre-wrap; overflow-wrap: anywhere }
</style>
"#;

impl Illustration {
    pub fn new(mut curves: Chart, picture: Option<Image>) -> Self {
        for series in &mut curves.series {
            let (all, stride) = (std::mem::take(&mut series.points), |count: usize| count.div_ceil(POINTS).max(1));
            series.points = all.iter().step_by(stride(all.len())).chain(all.last()).copied().collect();
        }
        let picture = picture.map(|image| BASE64.encode(image.png())).unwrap_or_default();
        Self { curves: curves.svg(), picture }
    }

    /// Halves its picture, or else leaves that out, or else its curves. False if nothing is left.
    fn shrink(&mut self) -> bool {
        if self.picture.is_empty() {
            return !std::mem::take(&mut self.curves).is_empty();
        }
        let image = BASE64.decode(&self.picture).ok().and_then(|bytes| Image::decode(&bytes));
        let smaller = image.filter(|image| image.size[0] >= 2 * NARROWEST).map(|image| image.shrunk(2));
        self.picture = smaller.map(|image| BASE64.encode(image.png())).unwrap_or_default();
        true
    }
}

impl Homework {
    /// With an illustration for each step. The largest pictures shrink until it is within [`LARGEST_FILE`].
    pub fn html(&self, illustrations: &[Illustration]) -> String {
        let mut illustrations = illustrations.to_vec();
        loop {
            let page = self.page(&illustrations);
            let largest = illustrations
                .iter_mut()
                .max_by_key(|illustration| (illustration.picture.len(), illustration.curves.len()));
            if page.len() < LARGEST_FILE || !largest.is_some_and(Illustration::shrink) {
                return page;
            }
        }
    }

    fn page(&self, illustrations: &[Illustration]) -> String {
        let (title, name) = (markup_escaped(&self.lesson), markup_escaped(&self.name));
        let mut page =
            format!("{HEAD}<title>{title}: {name}</title>\n<h1>{title}</h1>\n<p>Handed in by <b>{name}</b>.</p>\n");
        for (index, entry) in self.steps.iter().enumerate() {
            page += &format!("<h2>Step {}</h2>\n", index + 1);
            if !entry.question.is_empty() {
                let answer = entry
                    .answer
                    .as_ref()
                    .map_or("Not answered".to_owned(), |answer| markup_escaped(&answer.in_words()));
                page += &format!("<p>{}</p>\n<blockquote>{answer}</blockquote>\n", markup_escaped(&entry.question));
            }
            if !entry.changes.is_empty() {
                page += &format!("<p>Changed: {}</p>\n", markup_escaped(&entry.changes));
            }
            let Some(Illustration { curves, picture }) = illustrations.get(index) else { continue };
            for (alt, kind, data) in
                [("The specimen", "png", picture), ("The curves", "svg+xml", &BASE64.encode(curves))]
            {
                if !data.is_empty() {
                    page += &format!("<img alt=\"{alt}\" src=\"data:image/{kind};base64,{data}\">\n");
                }
            }
        }
        // Nothing in a name can then end the block.
        let data = serde_json::to_string(self).expect("it is plain data").replace('<', "\\u003c");
        format!("{page}{DATA_START}{data}</script>\n</html>\n")
    }
}
