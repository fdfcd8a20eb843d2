//! A plot as data, and as SVG or CSV.

mod drawing;

use super::csv_text;
use super::history_csv::number;

/// Okabe and Ito's colours, which stay distinct under colour blindness and on both backgrounds.
pub const PALETTE: [[u8; 3]; 7] = [
    [0x2a, 0x8f, 0xd4],
    [0xe6, 0x9f, 0x00],
    [0xd5, 0x5e, 0x00],
    [0xcc, 0x79, 0xa7],
    [0x00, 0x9e, 0x73],
    [0x56, 0xb4, 0xe9],
    [0xa8, 0x9f, 0x1e],
];
pub const DISPLACEMENT: &str = "Displacement (mm)";
pub const GREY: [u8; 3] = [0x88; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pen {
    Solid,
    Bold,
    Dashed,
    Dots,
    /// The area between two lines: the lower from left to right, and then the upper back over the same places.
    Band,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// One without a name is left out of the legend.
    pub name: String,
    /// Whether it had a name at first, so that a form offers that even while it is empty.
    pub is_labelled: bool,
    pub points: Vec<[f64; 2]>,
    pub colour: [u8; 3],
    pub pen: Pen,
}

impl Series {
    pub fn new(name: &str, points: Vec<[f64; 2]>, colour: [u8; 3], pen: Pen) -> Self {
        Self { name: name.to_owned(), is_labelled: !name.is_empty(), points, colour, pen }
    }

    /// From rows of a place, a low and a high value.
    pub fn band(name: &str, rows: &[[f64; 3]], colour: [u8; 3]) -> Self {
        let outline = rows.iter().map(|row| [row[0], row[1]]).chain(rows.iter().rev().map(|row| [row[0], row[2]]));
        Self::new(name, outline.collect(), colour, Pen::Band)
    }

    /// A measured curve. Their colours run the other way, so that the first differ from the first runs'.
    pub fn measured(index: usize, name: &str, points: Vec<[f64; 2]>) -> Self {
        let pen = if points.len() < 50 { Pen::Dots } else { Pen::Dashed };
        Self::new(name, points, PALETTE[PALETTE.len() - 1 - index % PALETTE.len()], pen)
    }

    /// Colours repeat after seven, and are then dashed.
    pub fn numbered(index: usize, name: &str, points: Vec<[f64; 2]>) -> Self {
        let pen = if (index / PALETTE.len()).is_multiple_of(2) { Pen::Solid } else { Pen::Dashed };
        Self::new(name, points, PALETTE[index % PALETTE.len()], pen)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    /// Draws both axes to one scale, and need not show the origin.
    pub is_map: bool,
}

impl Chart {
    pub fn new(x_label: &str, y_label: &str, series: Vec<Series>) -> Self {
        Self { x_label: x_label.to_owned(), y_label: y_label.to_owned(), series, ..Self::default() }
    }

    pub fn of_force(series: Vec<Series>) -> Self {
        Self::new(DISPLACEMENT, "Force (N)", series)
    }

    /// One row for each point.
    pub fn csv(&self) -> Vec<u8> {
        let header = vec!["Series".to_owned(), self.x_label.clone(), self.y_label.clone()];
        let rows = self.series.iter().flat_map(|series| {
            series.points.iter().map(|point| vec![series.name.clone(), number(point[0]), number(point[1])])
        });
        csv_text::table([header].into_iter().chain(rows))
    }

    /// Those of the legend. Pieces of one name count once.
    pub fn named(&self) -> Vec<&Series> {
        let mut named: Vec<&Series> = self.series.iter().filter(|series| !series.name.is_empty()).collect();
        named.dedup_by_key(|series| (series.name.clone(), series.colour));
        named
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_line_stays_straight_in_svg() {
        let points = (0..=97).map(|step| [f64::from(step), 0.37 * f64::from(step)]).collect();
        let svg = Chart::of_force(vec![Series::numbered(0, "", points)]).svg();
        let tree = roxmltree::Document::parse(&svg).unwrap();
        let longest = tree.descendants().filter_map(|node| node.attribute("points")).max_by_key(|list| list.len());
        let numbers: Vec<f64> = longest.unwrap().split([' ', ',']).map(|word| word.parse().unwrap()).collect();
        let heights: Vec<f64> = numbers.chunks(2).map(|point| point[1]).collect();
        assert_eq!(heights.len(), 98);
        assert!(heights.windows(3).all(|it| (it[0] - 2.0 * it[1] + it[2]).abs() < 0.03));
    }

    #[test]
    fn names_stay_text_in_svg_and_csv() {
        let name = "=1+1, <b> & \"β\"";
        let series = vec![Series::numbered(0, name, vec![[0.0, 0.0], [-1.5, 2.0]])];
        let chart = Chart { title: "</text>\u{1}<script>".to_owned(), ..Chart::of_force(series) };
        let svg = chart.svg();
        let tree = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<&str> = tree.descendants().filter_map(|node| node.text()).map(str::trim).collect();
        assert!(texts.contains(&name) && texts.contains(&"</text> <script>"), "{texts:?}");
        let csv = String::from_utf8(chart.csv()).unwrap();
        assert_eq!(csv.lines().last(), Some(r#""'=1+1, <b> & ""β""",-1.5,2"#));
    }
}
