//! Imports go one way: between each crate's top modules, inside `app`, and among its views.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The path of each module under `folder`, and its code. Tests are left out.
fn modules(folder: &Path, path: &[String]) -> Vec<(Vec<String>, String)> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_string_lossy().into_owned();
        let own = if name == "mod" { path.to_vec() } else { [path, std::slice::from_ref(&name)].concat() };
        if name != "tests" && entry.is_dir() {
            found.extend(modules(&entry, &own));
        } else if name != "tests" && entry.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(entry).unwrap();
            found.push((own, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()));
        }
    }
    found
}

/// Every path from `crate` or `super` in the code, as from the crate's root. A group gives the first name of each member.
fn mentions(module: &[String], code: &str) -> Vec<Vec<String>> {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let mut found = Vec::new();
    for (start, root) in [("crate::", &[][..]), ("super::", &module[..module.len() - 1])] {
        for rest in code.split(start).skip(1) {
            let (path, after) = rest.split_at(rest.find(|letter| !is_in_path(letter)).unwrap_or(rest.len()));
            let members = after.strip_prefix('{').and_then(|group| group.split('}').next()).unwrap_or_default();
            for member in members.split(',') {
                let names = path.split("::").chain(member.trim().split("::")).filter(|name| !name.is_empty());
                found.push(root.iter().cloned().chain(names.map(str::to_owned)).collect());
            }
        }
    }
    found
}

/// For each child of `parent`, the other children that it uses.
fn uses_within(root: &str, parent: &[&str]) -> BTreeMap<String, BTreeSet<String>> {
    let child = |path: &[String]| path.get(parent.len()).filter(|_| path[..parent.len()] == *parent).cloned();
    let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
    for (module, code) in modules(&source(root), &[]) {
        let Some(own) = child(&module) else { continue };
        let others: Vec<_> =
            mentions(&module, &code).iter().filter_map(|path| child(path)).filter(|other| *other != own).collect();
        uses.entry(own).or_default().extend(others);
    }
    uses
}

#[test]
fn a_module_uses_only_those_declared_before_it() {
    let crates = ["src", "crates/core/src", "crates/io/src"].map(|root| (root, &[][..], "lib.rs"));
    for (root, parent, file) in crates.into_iter().chain([("src", &["app"][..], "app/mod.rs")]) {
        let text = std::fs::read_to_string(source(root).join(file)).unwrap();
        let order: Vec<_> = text
            .lines()
            .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
            .collect();
        let (uses, place) = (uses_within(root, parent), |name: &str| order.iter().position(|other| *other == name));
        // So that a reader which finds nothing cannot pass. Of each pair, only one can use the other.
        let fewest_uses = (order.len() + 1).min(order.len() * (order.len() - 1) / 2);
        assert!(uses.values().flatten().count() >= fewest_uses);
        for (user, used) in uses.iter().filter(|(user, _)| place(user).is_some()) {
            assert!(used.iter().all(|name| place(name) < place(user)), "{user} uses {used:?}");
        }
    }
}

#[test]
fn no_views_and_no_parts_of_the_state_form_a_circle() {
    for parent in ["state", "views"] {
        let mut uses = uses_within("src", &["app", parent]);
        while let Some(last) = uses.keys().find(|name| uses.values().all(|used| !used.contains(*name))).cloned() {
            uses.remove(&last);
        }
        assert!(uses.is_empty(), "{uses:?}");
    }
}

#[test]
fn the_state_knows_nothing_of_the_toolkit() {
    assert!(modules(&source("src/app/state"), &[]).iter().all(|(_, code)| !code.contains("egui")));
}
