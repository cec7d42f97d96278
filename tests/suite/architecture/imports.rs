//! Finds the modules of a crate that import each other.
//!
//! Modules are compared with their siblings: a folder counts as one node, with all that is in it.
//! A module and its parent may use each other. A path that stands only inside a macro is not seen.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use syn::visit::{self, Visit};
use syn::{ItemUse, UseTree, Visibility};

/// From the root of the crate.
type ModulePath = Vec<String>;

/// Paths are as they are written.
#[derive(Default)]
struct Module {
    uses: Vec<Vec<String>>,
    /// By the name that each has here.
    re_exports: BTreeMap<String, Vec<String>>,
}

struct Crate(BTreeMap<ModulePath, Module>);

/// The modules on each circle, such as `ladder, project`.
pub fn circles(source_folder: &Path) -> Vec<String> {
    let mut modules = Crate(BTreeMap::new());
    modules.read(source_folder, &[]);
    let mut imports = Vec::new();
    for (user, module) in &modules.0 {
        let paths = module.uses.iter().chain(module.re_exports.values());
        for used in paths.filter_map(|path| modules.home_of(user, path)) {
            if let Some(fork) = user.iter().zip(&used).position(|(left, right)| left != right) {
                imports.push((user[..=fork].join("::"), used[..=fork].join("::")));
            }
        }
    }
    let graph: DiGraphMap<&str, ()> = imports.iter().map(|(from, to)| (&**from, &**to)).collect();
    let components = tarjan_scc(&graph).into_iter().filter(|component| component.len() > 1);
    let circles = components.map(|mut component| {
        component.sort();
        component.join(", ")
    });
    circles.collect()
}

impl Crate {
    fn read(&mut self, folder: &Path, parent: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let mut module_path = parent.to_vec();
            if !["lib", "main", "mod"].contains(&name) {
                module_path.push(name.into());
            }
            if path.is_dir() {
                self.read(&path, &module_path);
            } else if path.extension() == Some("rs".as_ref()) {
                let file = syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap();
                self.0.entry(module_path).or_default().visit_file(&file);
            }
        }
    }

    /// The module that defines what `path` names in `user`, if that is in this crate.
    fn home_of(&self, user: &[String], path: &[String]) -> Option<ModulePath> {
        let mut module = user.to_vec();
        for (at, segment) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if at == 0 => return None,
                name => {
                    let re_export = self.0.get(&module)?.re_exports.get(name);
                    return re_export
                        .map_or(Some(module.clone()), |path| self.home_of(&module, path));
                }
            }
        }
        Some(module)
    }
}

impl Module {
    fn add_use(&mut self, mut path: Vec<String>, tree: &UseTree, is_public: bool) {
        let (original, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree, is_public);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(path.clone(), tree, is_public);
                }
                return;
            }
            UseTree::Glob(_) => return self.uses.push(path),
            UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
        };
        path.push(original.to_string());
        match is_public {
            true => _ = self.re_exports.insert(name.to_string(), path),
            false => self.uses.push(path),
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(Vec::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.uses.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }
}
