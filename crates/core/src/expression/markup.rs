//! Writes a typed formula in the markup of the Model view.

use super::syntax::{Operator, Tree};

/// How tightly a part holds together. One that holds less than its place needs is put in brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

pub fn of(tree: &Tree, name: &impl Fn(&str) -> String) -> String {
    at_least(Binding::Sum, tree, name)
}

fn at_least(needed: Binding, tree: &Tree, name: &impl Fn(&str) -> String) -> String {
    let part = |needed, tree| at_least(needed, tree, name);
    let (binding, text) = match tree {
        Tree::Number(value) => (Binding::Atom, value.to_string()),
        Tree::Name(own) => (if name(own).contains('^') { Binding::Power } else { Binding::Atom }, name(own)),
        Tree::Negated(inner) => (Binding::Sum, format!("−{}", part(Binding::Product, inner))),
        Tree::Binary(operator, left, right) => match operator {
            Operator::Add => (Binding::Sum, format!("{} + {}", of(left, name), of(right, name))),
            Operator::Subtract => (Binding::Sum, format!("{} − {}", of(left, name), part(Binding::Product, right))),
            Operator::Multiply => {
                // −a b needs no brackets round its first factor.
                let is_signed = matches!(**left, Tree::Negated(_));
                let binding = if is_signed { Binding::Sum } else { Binding::Product };
                let right = part(Binding::Product, right);
                let sign = if right.starts_with(|letter: char| letter.is_ascii_digit()) { " · " } else { " " };
                (binding, format!("{}{sign}{right}", part(binding, left)))
            }
            Operator::Divide => (Binding::Power, format!(r"\frac{{{}}}{{{}}}", of(left, name), of(right, name))),
            Operator::Power => (Binding::Power, format!("{}^{{{}}}", part(Binding::Atom, left), of(right, name))),
        },
        Tree::Call(function, arguments) => {
            let arguments = Vec::from_iter(arguments.iter().map(|argument| of(argument, name))).join(", ");
            match &function[..] {
                "sqrt" => (Binding::Power, format!(r"\sqrt{{{arguments}}}")),
                "abs" => (Binding::Atom, format!("|{arguments}|")),
                _ => (Binding::Atom, format!("{function}({arguments})")),
            }
        }
    };
    if binding < needed { format!("({text})") } else { text }
}
