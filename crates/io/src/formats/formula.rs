//! Formulas in a small part of LaTeX: fractions, roots, indices, and the names of letters and signs.

use std::iter::Peekable;
use std::str::Chars;

/// Deeper braces are read as text.
const DEEPEST: usize = 16;

const SIGNS: &str = "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ kappa κ lambda λ mu μ nu ν \
    xi ξ pi π rho ρ sigma σ tau τ phi ϕ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ \
    Psi Ψ Omega Ω ell ℓ cdot · times × pm ± le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ propto ∝ to → rightarrow → infty ∞ \
    nabla ∇ partial ∂ int ∫ sum ∑ circ ∘ langle ⟨ rangle ⟩ exp exp ln ln log log sin sin cos cos tan tan min min max max";

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Text(String),
    Fraction(Row, Row),
    Root(Row),
    Raised(Row),
    Lowered(Row),
    /// `\term{E ν}{…}`, which the Model view lights up while one of these symbols is pointed at.
    Term(String, Row),
}

pub type Row = Vec<Node>;

struct Reader<'a> {
    letters: Peekable<Chars<'a>>,
    depth: usize,
    unknown: Option<String>,
}

impl Reader<'_> {
    /// Up to the brace that closes it.
    fn row(&mut self) -> Row {
        let mut row = Row::new();
        while let Some(letter) = self.letters.next().filter(|&letter| letter != '}' || self.depth == 0) {
            for node in self.starting_with(letter) {
                match (row.last_mut(), node) {
                    (Some(Node::Text(before)), Node::Text(text)) => *before += &text,
                    (_, node) => row.push(node),
                }
            }
        }
        row
    }

    fn argument(&mut self) -> Row {
        while self.letters.next_if_eq(&' ').is_some() {}
        self.letters.next().map(|letter| self.starting_with(letter)).unwrap_or_default()
    }

    fn starting_with(&mut self, letter: char) -> Row {
        self.depth += 1;
        let row = match letter {
            _ if self.depth > DEEPEST => vec![Node::Text(letter.into())],
            '{' => self.row(),
            '^' => vec![Node::Raised(self.argument())],
            '_' => vec![Node::Lowered(self.argument())],
            '\\' => self.command(),
            '-' => vec![Node::Text("−".into())],
            _ => vec![Node::Text(letter.into())],
        };
        self.depth -= 1;
        row
    }

    fn command(&mut self) -> Row {
        let name: String = std::iter::from_fn(|| self.letters.next_if(char::is_ascii_alphabetic)).collect();
        let text = |text: &str| vec![Node::Text(text.to_owned())];
        let mut signs = SIGNS.split_whitespace();
        match &name[..] {
            "" => text(
                &self.letters.next().map(|it| if ",;:!".contains(it) { ' ' } else { it }).unwrap_or(' ').to_string(),
            ),
            "frac" => vec![Node::Fraction(self.argument(), self.argument())],
            "sqrt" => vec![Node::Root(self.argument())],
            "term" => vec![Node::Term(plain(&self.argument()), self.argument())],
            "bar" => text(&(plain(&self.argument()) + "\u{304}")),
            "dot" => text(&(plain(&self.argument()) + "\u{307}")),
            "text" | "mathrm" => self.argument(),
            "left" | "right" => Row::new(),
            "quad" => text("    "),
            _ if let Some(sign) = std::iter::from_fn(|| signs.next().zip(signs.next())).find(|it| it.0 == name) => {
                text(sign.1)
            }
            _ => text(&format!("\\{}", self.unknown.insert(name))),
        }
    }
}

fn reader(source: &str) -> Reader<'_> {
    Reader { letters: source.chars().peekable(), depth: 0, unknown: None }
}

/// A command that it does not know stays as it was typed.
pub fn parse(source: &str) -> Row {
    reader(source).row()
}

/// The name of such a command.
pub fn unknown_command(source: &str) -> Option<String> {
    let mut reader = reader(source);
    reader.row();
    reader.unknown
}

/// On one line, for a screen reader or a table.
pub fn plain(row: &[Node]) -> String {
    let text = |node: &Node| match node {
        Node::Text(text) => text.clone(),
        Node::Fraction(top, bottom) => format!("({})/({})", plain(top), plain(bottom)),
        Node::Root(row) => format!("√({})", plain(row)),
        Node::Raised(row) => format!("^{}", plain(row)),
        Node::Lowered(row) | Node::Term(_, row) => plain(row),
    };
    row.iter().map(text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latex_is_read_and_what_is_unknown_is_named() {
        assert_eq!(
            plain(&parse(r"\sigma_c = \sqrt{\frac{3 E G_c}{8\ell}} - \bar\varepsilon^p")),
            "σc = √((3 E Gc)/(8ℓ)) − ε̄^p"
        );
        assert_eq!(unknown_command(r"\alpha + \oint x").as_deref(), Some("oint"));
        assert_eq!(plain(&parse("a}b")), "a}b");
        assert!(!parse(&"{^".repeat(100_000)).is_empty());
    }
}
