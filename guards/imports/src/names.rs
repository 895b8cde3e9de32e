//! Collects the names that one module defines, brings into scope and mentions.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use std::collections::BTreeSet;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, Meta, Token, UseTree, Visibility};

/// A path, split at each `::`.
pub(crate) type Segments = Vec<String>;

#[derive(Default)]
pub(crate) struct Names {
    /// The module's own items, without its child modules.
    pub(crate) defined: BTreeSet<String>,
    /// Each name that a `use` brings in, and the path that it stands for.
    pub(crate) aliases: Vec<(String, Segments)>,
    /// The path before each `::*`.
    pub(crate) globs: Vec<Segments>,
    /// The paths in the module's code, and in each `use` that is not a re-export.
    pub(crate) mentioned: BTreeSet<Segments>,
    /// Variables and arguments, which may be spelt like a function of another file.
    variables: BTreeSet<String>,
}

impl Names {
    pub(crate) fn of(items: &[Item]) -> Self {
        let mut names = Self::default();
        for item in items {
            let (attributes, name) = attributes_and_name(item);
            if !only_in_tests(attributes) {
                names.defined.extend(name.map(ToString::to_string));
                names.visit_item(item);
            }
        }
        for variable in &names.variables {
            names.mentioned.remove(std::slice::from_ref(variable));
        }
        names
    }

    fn add_use(&mut self, prefix: &[String], tree: &UseTree, is_re_export: bool) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, rename) = match tree {
            UseTree::Path(path) => return self.add_use(&extended(&path.ident), &path.tree, is_re_export),
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(prefix, tree, is_re_export);
                }
                return;
            }
            UseTree::Glob(_) => {
                self.globs.push(prefix.to_vec());
                if !is_re_export {
                    // It matters for `use Kind::*`, which imports the enum.
                    self.mention(prefix.to_vec());
                }
                return;
            }
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        let path = if name == "self" { prefix.to_vec() } else { extended(name) };
        if let Some(alias) = rename.or(path.last().cloned()) {
            self.aliases.push((alias, path.clone()));
        }
        if !is_re_export {
            self.mentioned.insert(path);
        }
    }

    /// Finds paths in the arguments of a macro or an attribute, which have no grammar to parse them by.
    fn scan(&mut self, tokens: TokenStream, strings_are_paths: bool) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut path = Segments::new();
        for (index, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Ident(name) => {
                    let before = &tokens[..index];
                    if !ends_with_double_colon(before) {
                        self.mention(std::mem::take(&mut path));
                    }
                    if !ends_with_dot(before) {
                        path.push(name.to_string());
                    }
                }
                TokenTree::Group(group) => self.scan(group.stream(), strings_are_paths),
                TokenTree::Literal(literal) if strings_are_paths => {
                    let text = literal.to_string();
                    self.mention(text.trim_matches('"').split("::").map(str::to_owned).collect());
                }
                _ => {}
            }
        }
        self.mention(path);
    }

    fn mention(&mut self, path: Segments) {
        if !path.is_empty() {
            self.mentioned.insert(path);
        }
    }
}

impl Visit<'_> for Names {
    fn visit_item(&mut self, item: &Item) {
        if only_in_tests(attributes_and_name(item).0) {
            return;
        }
        match item {
            Item::Mod(_) => {}
            Item::Use(item) => self.add_use(&[], &item.tree, !matches!(item.vis, Visibility::Inherited)),
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        let attributes: &[Attribute] = match item {
            ImplItem::Const(item) => &item.attrs,
            ImplItem::Fn(item) => &item.attrs,
            _ => &[],
        };
        if !only_in_tests(attributes) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_field(&mut self, field: &syn::Field) {
        if !only_in_tests(&field.attrs) {
            visit::visit_field(self, field);
        }
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        let attributes: &[Attribute] = match statement {
            syn::Stmt::Local(local) => &local.attrs,
            syn::Stmt::Macro(call) => &call.attrs,
            syn::Stmt::Expr(syn::Expr::Block(block), _) => &block.attrs,
            syn::Stmt::Expr(syn::Expr::Call(call), _) => &call.attrs,
            syn::Stmt::Expr(syn::Expr::MethodCall(call), _) => &call.attrs,
            _ => &[],
        };
        if !only_in_tests(attributes) {
            visit::visit_stmt(self, statement);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // A path that starts with `::` leads to another crate.
        if path.leading_colon.is_none() {
            self.mention(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        let name = pattern.ident.to_string();
        if name.starts_with(char::is_uppercase) {
            self.mention(vec![name]);
        } else {
            self.variables.insert(name);
        }
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone(), false);
    }

    fn visit_attribute(&mut self, attribute: &Attribute) {
        if let Meta::List(list) = &attribute.meta {
            // Serde takes paths as strings: `#[serde(with = "crate::dates")]`.
            self.scan(list.tokens.clone(), list.path.is_ident("serde"));
        }
    }

    /// The path in `pub(in crate::text)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn ends_with_double_colon(tokens: &[TokenTree]) -> bool {
    let [.., TokenTree::Punct(first), TokenTree::Punct(second)] = tokens else { return false };
    first.as_char() == ':' && first.spacing() == Spacing::Joint && second.as_char() == ':'
}

/// Whether a field or a method comes next. After the two dots of a range, it does not.
fn ends_with_dot(tokens: &[TokenTree]) -> bool {
    let is_dot = |token: &&TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '.');
    tokens.iter().rev().take_while(is_dot).count() == 1
}

/// Whether these attributes have `#[cfg(test)]` or `#[cfg(all(test, ..))]`.
pub(crate) fn only_in_tests(attributes: &[Attribute]) -> bool {
    let mut conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    conditions.any(|condition| condition.parse_args().is_ok_and(|condition| needs_test(&condition)))
}

fn needs_test(condition: &Meta) -> bool {
    match condition {
        Meta::Path(path) => path.is_ident("test"),
        Meta::List(list) if list.path.is_ident("all") => {
            let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
            parts.is_ok_and(|parts| parts.iter().any(needs_test))
        }
        _ => false,
    }
}

fn attributes_and_name(item: &Item) -> (&[Attribute], Option<&syn::Ident>) {
    match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Impl(item) => (&item.attrs, None),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Union(item) => (&item.attrs, Some(&item.ident)),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    }
}
