//! Reads a typed formula into a tree.

use winnow::Result;
use winnow::ascii::{float, multispace0};
use winnow::combinator::Infix::{Left, Right};
use winnow::combinator::{Prefix, alt, cut_err, delimited, expression, opt, peek, preceded, separated};
use winnow::error::{ContextError, ErrMode};
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

/// It also bounds how deeply a formula nests.
const LONGEST: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Number(f64),
    Name(String),
    Negated(Box<Tree>),
    Binary(Operator, Box<Tree>, Box<Tree>),
    Call(String, Vec<Tree>),
}

impl Tree {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.chars().count() > LONGEST {
            return Err(format!("the formula is longer than {LONGEST} letters. Name its constants, or use a table"));
        }
        tree.parse(text).map_err(|error| explain(text, error.offset()))
    }

    /// Those that are not of functions, from left to right.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Negated(inner) => inner.names(),
            Self::Binary(_, left, right) => [left.names(), right.names()].concat(),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::names).collect(),
        }
    }
}

fn explain(text: &str, offset: usize) -> String {
    let (read, rest) = (text[..offset].trim(), text[offset..].trim());
    let [opened, closed] = ['(', ')'].map(|bracket| text.matches(bracket).count());
    let fix = match rest.chars().next() {
        _ if text.trim().is_empty() => return "the formula is empty. Type one".to_owned(),
        _ if opened != closed => return format!("the formula opens {opened} brackets and closes {closed}. Pair them"),
        None => return "the formula ends too soon. A number or a name must follow".to_owned(),
        Some('=') => "Type only what stands to the right of =",
        Some(',') => "Numbers take a decimal point, not a comma",
        Some(letter) if letter.is_alphanumeric() || letter == '(' => "Write each product with *",
        Some(_) => "It may have numbers, names, round brackets and + - * / ^",
    };
    let place = if read.is_empty() { "at its start".to_owned() } else { format!("after `{read}`") };
    format!("the formula cannot be read {place}. {fix}")
}

type Parsed<T> = Result<T, ErrMode<ContextError>>;

fn tree(input: &mut &str) -> Parsed<Tree> {
    fn join(operator: Operator, left: Tree, right: Tree) -> Parsed<Tree> {
        Ok(Tree::Binary(operator, left.into(), right.into()))
    }
    // A sign binds less than a power: -x^2 is negative.
    let sign = alt((
        one_of(['-', '−']).map(|_| Prefix(3, |_, inner: Tree| Ok(Tree::Negated(inner.into())))),
        '+'.map(|_| Prefix(3, |_, inner| Ok(inner))),
    ));
    let operator = alt((
        alt(("^", "**")).map(|_| Right(5, |_, a, b| join(Operator::Power, a, b))),
        one_of(['*', '·', '×']).map(|_| Left(2, |_, a, b| join(Operator::Multiply, a, b))),
        '/'.map(|_| Left(2, |_, a, b| join(Operator::Divide, a, b))),
        '+'.map(|_| Left(1, |_, a, b| join(Operator::Add, a, b))),
        one_of(['-', '−']).map(|_| Left(1, |_, a, b| join(Operator::Subtract, a, b))),
    ));
    let operand = delimited(multispace0, operand, multispace0);
    expression(operand).prefix(preceded(multispace0, sign)).infix(operator).parse_next(input)
}

fn operand(input: &mut &str) -> Parsed<Tree> {
    let number = preceded(peek(one_of(('0'..='9', '.'))), float).map(Tree::Number);
    let name = take_while(1.., |letter: char| letter == '_' || letter.is_alphanumeric() && !"²³¹".contains(letter));
    let arguments = delimited((multispace0, '('), cut_err(separated(1.., tree, ',')), cut_err(')'));
    let named = (name, opt(arguments)).map(|(name, arguments): (&str, _)| match arguments {
        Some(arguments) => Tree::Call(name.to_owned(), arguments),
        None => Tree::Name(name.to_owned()),
    });
    alt((number, named, delimited('(', cut_err(tree), cut_err(')')))).parse_next(input)
}
