//! A measured curve, from CSV as testing machines and spreadsheets write it.
//!
//! The file is read with every separator and decimal mark. The readings that make numbers of the most digits
//! are kept. If those disagree, only the user can tell which is right.

use super::{FileError, files};
use std::collections::HashMap;
use std::path::Path;

const MAX_SIZE: usize = 64 << 20;
const MAX_COLUMNS: usize = 256;
const SEPARATORS: [(u8, &str); 5] =
    [(b'\t', "tabs"), (b';', "semicolons"), (b',', "commas"), (b'|', "bars"), (b' ', "blanks")];

/// What a column may hold: its units with their sizes in mm or N, and the words that name it.
pub struct Quantity {
    pub name: &'static str,
    pub units: &'static [(&'static str, f64)],
    words: &'static [&'static str],
}

pub const QUANTITIES: [Quantity; 2] = [
    Quantity {
        name: "Displacement",
        units: &[("mm", 1.0), ("µm", 1e-3), ("cm", 10.0), ("m", 1e3), ("in", 25.4)],
        words: &["disp", "exten", "deflec", "stroke", "travel", "weg", "placement", "crosshead", "opening", "position"],
    },
    Quantity {
        name: "Force",
        units: &[
            ("N", 1.0),
            ("kN", 1e3),
            ("MN", 1e6),
            ("daN", 10.0),
            ("kgf", 9.80665),
            ("lbf", 4.448_221_615),
            ("kip", 4_448.221_615),
        ],
        words: &["force", "kraft", "load", "charge", "last"],
    },
];

#[derive(Clone, Debug)]
pub struct Column {
    /// Its title and unit rows, joined.
    pub heading: String,
    pub values: Vec<Option<f64>>,
}

/// One way to read the file.
#[derive(Clone, Debug)]
pub struct Table {
    pub dialect: String,
    /// Only those with numbers.
    pub columns: Vec<Column>,
    digits: usize,
}

/// One table if the file is clear, and several if it is not.
pub fn read(path: &Path) -> Result<Vec<Table>, FileError> {
    parse(&files::read(path)?).map_err(|message| FileError::new(path.display(), message))
}

pub fn parse(bytes: &[u8]) -> Result<Vec<Table>, &'static str> {
    if bytes.len() > MAX_SIZE {
        return Err("it is larger than the limit of 64 MiB for a curve. Export fewer rows");
    }
    let text = files::decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let mut tables: Vec<Table> = Vec::new();
    for (separator, name) in SEPARATORS.into_iter().filter(|separator| text.contains(char::from(separator.0))) {
        let rows = split(&text, separator);
        for (mark, kind) in [('.', "point"), (',', "comma")] {
            let Some(table) = Table::new(&rows, mark, format!("Between {name}, with a decimal {kind}")) else {
                continue;
            };
            tables.retain(|other| other.digits >= table.digits);
            if tables.iter().all(|other| other.digits == table.digits && !other.has_values_of(&table)) {
                tables.push(table);
            }
        }
    }
    let none = "it has no two columns of numbers. Export displacement and force side by side, as CSV";
    if tables.is_empty() { Err(none) } else { Ok(tables) }
}

/// Line by line, so that a stray quote in a title cannot swallow the numbers.
fn split(text: &str, separator: u8) -> Vec<Vec<&str>> {
    let cells = |line| {
        let mut is_quoted = false;
        let cells = str::split(line, move |letter| {
            is_quoted ^= letter == '"';
            letter == char::from(separator) && !is_quoted
        });
        let cells = cells.map(|cell| cell.trim().trim_matches('"').trim());
        cells.filter(|cell| separator != b' ' || !matches!(*cell, "" | "#")).take(MAX_COLUMNS).collect()
    };
    text.lines().filter(|line| line.contains(char::is_alphanumeric)).map(cells).collect()
}

/// Thousands may be set apart by the other mark, a blank or an apostrophe, but only in groups of three.
fn number(cell: &str, mark: char) -> Option<f64> {
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(mark).map_or((&*cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '\u{a0}', '\u{202f}']).collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_triple = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(is_triple);
    let plain = groups.concat() + &fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
    plain.parse().ok().filter(|value: &f64| (groups.len() == 1 || is_grouped) && value.abs() < 1e30)
}

impl Table {
    fn new(rows: &[Vec<&str>], mark: char, dialect: String) -> Option<Self> {
        let numbers: Vec<Vec<Option<f64>>> =
            rows.iter().map(|row| row.iter().map(|cell| number(cell, mark)).collect()).collect();
        let places = |row: &[Option<f64>]| -> Vec<usize> { (0..row.len()).filter(|&at| row[at].is_some()).collect() };
        // The data are the rows whose numbers stand where those of most rows do.
        let mut counts: HashMap<Vec<usize>, usize> = HashMap::new();
        numbers
            .iter()
            .map(|row| places(row))
            .filter(|row| row.len() > 1)
            .for_each(|row| *counts.entry(row).or_default() += 1);
        let (usual, _) = counts.into_iter().filter(|entry| entry.1 > 1).max_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)))?;
        let is_data = |row: &usize| {
            let own = places(&numbers[*row]);
            own == usual || (own.len() > 1 && own.len() == rows[*row].iter().filter(|cell| !cell.is_empty()).count())
        };
        let core = (0..rows.len()).position(|row| places(&numbers[row]) == usual)?;
        let start = (0..core).rev().take_while(is_data).last().unwrap_or(core);
        let is_heading = |row: &&Vec<&str>| row.len() > usual[usual.len() - 1] && row.len() <= rows[core].len() + 1;
        let titles = rows[..start].iter().rev().take(2).take_while(is_heading);
        let mut headings: Vec<&Vec<&str>> =
            titles.filter(|row| row.iter().all(|cell| number(cell, mark).is_none())).collect();
        headings.reverse();
        let column = |&at: &usize| Column {
            heading: headings.iter().map(|row| row[at]).collect::<Vec<_>>().join(" ").trim().to_owned(),
            values: numbers[start..].iter().map(|row| row.get(at).copied().flatten()).collect(),
        };
        let cells = rows.iter().zip(&numbers).skip(start).flat_map(|(row, numbers)| row.iter().zip(numbers));
        let digits =
            cells.filter(|cell| cell.1.is_some()).flat_map(|cell| cell.0.bytes()).filter(u8::is_ascii_digit).count();
        Some(Self { dialect, columns: usual.iter().map(column).collect(), digits })
    }

    fn has_values_of(&self, other: &Self) -> bool {
        self.columns.iter().map(|column| &column.values).eq(other.columns.iter().map(|column| &column.values))
    }

    /// The only column that is named as this quantity, or failing that, the only one in its units.
    pub fn column_of(&self, quantity: &Quantity) -> Option<usize> {
        let only = |is_it: &dyn Fn(&Column) -> bool| {
            let mut found = (0..self.columns.len()).filter(|&at| is_it(&self.columns[at]));
            found.next().filter(|_| found.next().is_none())
        };
        let is_named = |column: &Column| {
            let heading = column.heading.to_lowercase();
            quantity.words.iter().any(|word| heading.contains(word)) && !heading.contains("factor")
        };
        only(&is_named).or_else(|| only(&|column| column.unit(quantity).is_some()))
    }

    /// The rows that have both numbers, given each one's column and unit.
    pub fn curve(&self, [(x, x_unit), (y, y_unit)]: [(usize, f64); 2]) -> Vec<[f64; 2]> {
        let pairs = self.columns[x].values.iter().zip(&self.columns[y].values);
        pairs.filter_map(|(x, y)| Some([x.as_ref()? * x_unit, y.as_ref()? * y_unit])).collect()
    }
}

impl Column {
    /// The size of the unit that ends the heading, or stands last in brackets.
    pub fn unit(&self, quantity: &Quantity) -> Option<f64> {
        let heading = self.heading.replace('μ', "µ");
        let is_compound = heading.contains(['²', '^', '*', '·']) || heading.contains("m/") || heading.contains("N/");
        let word = heading.rsplit(|letter: char| !letter.is_alphanumeric()).find(|word| !word.is_empty())?;
        let word = match word {
            "um" => "µm",
            "KN" | "kn" => "kN",
            "inch" | "inches" => "in",
            word => word,
        };
        quantity.units.iter().find(|unit| unit.0 == word && !is_compound).map(|unit| unit.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The curve, if the file leaves nothing to ask.
    fn curve(bytes: impl AsRef<[u8]>) -> Option<Vec<[f64; 2]>> {
        let [table] = &parse(bytes.as_ref()).unwrap()[..] else { return None };
        let [x, y] = QUANTITIES.each_ref().map(|quantity| {
            let column = table.column_of(quantity)?;
            Some((column, table.columns[column].unit(quantity)?))
        });
        Some(table.curve([x?, y?]))
    }

    #[test]
    fn every_dialect_gives_the_same_curve() {
        let german = "Zugversuch \"A\r\nBreite;10,5;mm\r\nZeit;Kraft;Weg\r\ns;kN;µm\r\n0;0;0\r\n1;1,25;500\r\n2;2,5;1.500,0\r\n;;\r\n";
        let utf16: Vec<u8> = format!("\u{feff}{german}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin: Vec<u8> = german.chars().map(|letter| letter as u8).collect();
        let others = [
            "Extension (mm),Load (N)\n0,0\n0.5,1250\n1.5,2500\n",
            "\"Displacement, mm\",\"Force, N\"\n\"0\",\"0\"\n\"0.5\",\"1,250.0\"\n\"1.5\",\"2,500\"\nEnd of test\n",
            "sep=,\nu [mm],F [kN]\n\"0,0\",\"0,0\"\n\"0,5\",\"1,25\"\n\"1,5\",\"2,5\"\n",
            "u/mm\tF/N\t\r0\t0\t\r5e-1\t1 250\t\r0.7\t\t\r1.5\t2 500\t\r",
            "# disp_mm force_kN\n  0   0 \n0.5  1.25\n1.5  2.5\n",
        ];
        for bytes in others.map(|text| text.as_bytes().to_vec()).into_iter().chain([german.into(), utf16, latin]) {
            let expected = vec![[0.0, 0.0], [0.5, 1250.0], [1.5, 2500.0]];
            assert_eq!(curve(&bytes), Some(expected), "{}", String::from_utf8_lossy(&bytes));
        }
    }

    #[test]
    fn what_is_ambiguous_is_left_to_ask() {
        let tables = parse(b"Weg mm;Kraft N\n1;1,250\n2;2,500\n").unwrap();
        assert_eq!(
            tables.iter().map(|table| table.columns[1].values[0]).collect::<Vec<_>>(),
            [Some(1250.0), Some(1.25)]
        );
        for text in [
            "0,0\n1,2\n",
            "Travel,Force\n0,0\n1,2\n",
            "u (mm),Load 1 (N),Load 2 (N)\n0,0,0\n1,2,3\n",
            "u (mm/mm),F (N)\n0,0\n1,2\n",
        ] {
            assert_eq!(curve(text), None, "{text}");
        }
        assert!(parse(b"Force\n1\n2\n").unwrap_err().contains("two columns"));
    }
}
