//! Formulas that a user types, in a law's variables and in parameters that the user names.

mod markup;
mod program;
mod syntax;
#[cfg(test)]
mod tests;

pub use program::{FUNCTIONS, Program};

use crate::parameter::{Parameter, parameter};
use program::Meaning;
use std::collections::BTreeMap;
use syntax::Tree;

/// The value of each named parameter.
pub type Values = BTreeMap<String, f64>;

pub fn values<'a>(names: impl IntoIterator<Item = &'a str>, numbers: impl IntoIterator<Item = f64>) -> Values {
    names.into_iter().map(str::to_owned).zip(numbers).collect()
}

pub struct Variable {
    pub name: &'static str,
    /// In the markup of the Model view.
    pub symbol: &'static str,
    pub meaning: &'static str,
}

/// A law that can be typed.
pub struct Subject {
    /// What its parameters are called in lists.
    pub parameter_name: &'static str,
    pub variables: &'static [Variable],
}

impl Subject {
    /// Its variables with their meanings, as a part of a sentence.
    pub fn variables_in_words(&self) -> String {
        Vec::from_iter(self.variables.iter().map(|it| format!("{} ({})", it.name, it.meaning))).join(", ")
    }

    fn variable(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|variable| variable.name == name)
    }

    fn parameters_of<'a>(&self, tree: &'a Tree) -> Vec<&'a str> {
        tree.names().into_iter().filter(|&name| name != "pi" && self.variable(name).is_none()).collect()
    }

    /// The program takes the variables in their order. The error has the cause and the fix.
    pub fn compile(&self, text: &str, values: &Values) -> Result<Program, String> {
        let tree = Tree::parse(text)?;
        let meaning = |name: &str| match self.variable(name) {
            Some(index) => Meaning::Variable(index),
            None => Meaning::Constant(values.get(name).copied().unwrap_or(std::f64::consts::PI)),
        };
        let (program, named) = (Program::of(&tree, &meaning)?, self.parameters_of(&tree));
        if let Some(name) = named.iter().find(|&&name| !values.contains_key(name)) {
            let variables = self.variables_in_words();
            return Err(format!(
                "`{name}` has no value. If it is to be a variable, use {variables}. Otherwise add it to `parameters`"
            ));
        }
        match values.keys().find(|name| !named.contains(&&name[..])) {
            Some(name) if name == "pi" || self.variable(name).is_some() => {
                Err(format!("`{name}` has its own meaning in this formula. Give the parameter another name"))
            }
            Some(name) => Err(format!("the formula does not use the parameter `{name}`. Use it, or remove it")),
            None => Ok(program),
        }
    }

    /// Makes `values` those that the text names, if it can be read. A new one is 1.
    pub fn follow(&self, text: &str, values: &mut Values) {
        if let Ok(tree) = Tree::parse(text) {
            let value = |name: &str| (name.to_owned(), values.get(name).copied().unwrap_or(1.0));
            *values = self.parameters_of(&tree).into_iter().map(value).collect();
        }
    }

    pub fn parameters<'a>(&self, values: &'a mut Values) -> Vec<Parameter<'a>> {
        let describe = |(name, value): (&'a String, &'a mut f64)| {
            (parameter(&format!("parameters.{name}"), value, name, self.parameter_name).unscaled())
                .help("A number that the typed formula names. Its units are mm, N, MPa and s")
        };
        values.iter_mut().map(describe).collect()
    }

    pub fn markup(&self, text: &str) -> String {
        let name = |name: &str| match (self.variable(name), name.split_once('_')) {
            (Some(index), _) => self.variables[index].symbol.to_owned(),
            _ if name == "pi" => "π".to_owned(),
            (_, Some((stem, index))) => {
                format!(r"\term{{{}}}{{{stem}_{{{}}}}}", name.replace('_', r"\_"), index.replace('_', " "))
            }
            _ => format!(r"\term{{{name}}}{{{name}}}"),
        };
        Tree::parse(text).map_or_else(|_| "a formula that cannot be read".to_owned(), |tree| markup::of(&tree, &name))
    }
}

/// Whether a formula that can be read has this name in it.
pub fn mentions(text: &str, name: &str) -> bool {
    Tree::parse(text).is_ok_and(|tree| tree.names().contains(&name))
}
