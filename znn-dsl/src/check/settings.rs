//! `set` statements, and the overrides that are not a `dim` or a `param`.

use std::collections::BTreeMap;

use znn_engine::formula::{Formula, LookAhead};
use znn_engine::settings::{Activation, Answer, Decay, SettingsError, Start, Tuning};

use super::model::Precision;
use super::scope::nearest;
use super::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::source::{Origin, Span};
use crate::syntax::ast::{Binding, Expr, ExprKind, Name, Statement, StatementKind};

const NAMES: [&str; 13] = [
    "tau",
    "formula",
    "eta",
    "h",
    "activation",
    "start",
    "start_eta",
    "start_h",
    "solver",
    "precision",
    "tolerance",
    "answer",
    "budget",
];

const ACTIVATIONS: [(&str, Activation); 4] = [
    ("linear", Activation::Linear),
    ("power_sigmoid", Activation::PowerSigmoid),
    ("sinh", Activation::Sinh),
    ("sign_bi_power", Activation::SignBiPower),
];

/// The binding that decides each setting. A decay has one entry, however it is given.
type Chosen<'a> = BTreeMap<&'a str, &'a Binding>;

fn key(name: &str) -> &str {
    match name {
        "h" => "eta",
        "start_h" => "start_eta",
        other => other,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn check_settings(&mut self, statements: &'a [Statement], default_tau: Option<f64>) {
        let mut chosen = Chosen::new();
        for statement in statements {
            let StatementKind::Set(bindings) = &statement.kind else { continue };
            for binding @ Binding { name, .. } in bindings {
                if let Some(first) = chosen.insert(key(&name.text), binding) {
                    let error =
                        Diagnostic::error(name.span, format!("`{}` is already set", name.text));
                    self.report(error.label(first.name.span, "by this").help("keep one of them"));
                }
            }
        }
        let mut overrides: Vec<_> = std::mem::take(&mut self.overrides).into_values().collect();
        overrides.sort_by_key(|binding| binding.name.span);
        // The model's decay was chosen for the model's formula.
        if overrides
            .iter()
            .any(|binding| binding.name.text == "formula" && !names_look_ahead(&binding.value))
        {
            chosen.remove("eta");
        }
        chosen.extend(overrides.into_iter().map(|binding| (key(&binding.name.text), binding)));

        let applied: Vec<_> = chosen.values().map(|binding| self.apply(binding)).collect();
        if let Some(tau) = default_tau.filter(|_| applied.iter().all(Result::is_ok)) {
            if !self.model.options.tau_is_set {
                self.model.options.settings.tau = tau;
            }
            self.check_stability(&chosen);
        }
    }

    fn apply(&mut self, Binding { name, value, .. }: &'a Binding) -> Checked<()> {
        self.go_on()?;
        let (mut options, what) = (self.model.options, format!("`{}`", name.text));
        let settings = &mut options.settings;
        match name.text.as_str() {
            "tau" => (settings.tau, options.tau_is_set) = (self.constant(value, &what)?, true),
            "tolerance" => settings.tolerance = self.constant(value, &what)?,
            "eta" => settings.decay = Some(Decay::Eta(self.constant(value, &what)?)),
            "h" => settings.decay = Some(Decay::H(self.constant(value, &what)?)),
            "start_eta" => settings.start_decay = Some(Decay::Eta(self.constant(value, &what)?)),
            "start_h" => settings.start_decay = Some(Decay::H(self.constant(value, &what)?)),
            "formula" => settings.formula = self.formula(value)?,
            "activation" => settings.activation = self.word(name, value, &ACTIVATIONS)?,
            "start" => {
                settings.start =
                    self.word(name, value, &[("newton", Start::Newton), ("euler", Start::Euler)])?
            }
            "answer" => {
                settings.answer =
                    self.word(name, value, &[("next", Answer::Next), ("current", Answer::Current)])?
            }
            "budget" => {
                let budget = self.integer(value, &what)?;
                settings.budget = Some(budget.clamp(0, u32::MAX.into()) as u32);
                if budget < 1 {
                    return self
                        .fail(value.span, format!("`budget` must be at least 1, not {budget}"));
                }
            }
            "solver" => {
                options.kronecker =
                    self.word(name, value, &[("auto", false), ("kronecker", true)])?
            }
            "precision" => {
                options.precision = self.word(
                    name,
                    value,
                    &[("f64", Precision::Double), ("f32", Precision::Single)],
                )?;
            }
            _ => return self.no_such_setting(name),
        }
        self.model.options = options;
        Ok(())
    }

    fn no_such_setting(&mut self, Name { text, span }: &Name) -> Checked<()> {
        let overriding = span.origin != Origin::Model;
        let params =
            self.model.params.iter().map(|param| param.symbol.name.as_str()).filter(|_| overriding);
        let help = match nearest(text, NAMES.into_iter().chain(params)) {
            _ if self.is_declared(text) && overriding => {
                "declare it as a `param` to make it changeable".into()
            }
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the settings are {}", NAMES.join(", ")),
        };
        let kinds = if overriding { "a `dim`, a `param` or a setting" } else { "a setting" };
        self.fail_with(*span, format!("`{text}` is not {kinds}"), help)
    }

    fn word<T: Copy>(&mut self, name: &Name, value: &Expr, choices: &[(&str, T)]) -> Checked<T> {
        let spelled = |word: &str| matches!(&value.kind, ExprKind::Name(text) if text == word);
        if let Some(&(_, choice)) = choices.iter().find(|(word, _)| spelled(word)) {
            return Ok(choice);
        }
        let words: Vec<_> = choices.iter().map(|(word, _)| format!("`{word}`")).collect();
        self.fail(value.span, format!("`{}` must be one of {}", name.text, words.join(", ")))
    }

    fn formula(&mut self, value: &'a Expr) -> Checked<Formula> {
        let help = "`znnc formulas list` shows the names; a formula of your own is its numerator, such as `[8, 1, -6, -5, 2]`";
        match &value.kind {
            ExprKind::Name(name) => match Formula::named(name) {
                Some(formula) => Ok(formula),
                None => self.fail_with(value.span, format!("there is no formula `{name}`"), help),
            },
            ExprKind::Block(rows) => {
                let entries =
                    rows.iter().flatten().map(|entry| self.integer(entry, "a formula's entry"));
                match LookAhead::new(&entries.collect::<Checked<Vec<_>>>()?) {
                    Ok(formula) => Ok(Formula::LookAhead(formula)),
                    Err(error) => self.fail(value.span, error.to_string()),
                }
            }
            _ => self.fail_with(value.span, "this is not a formula", help),
        }
    }

    fn check_stability(&mut self, chosen: &Chosen) {
        let model = &self.model;
        let decays =
            model.equations.iter().chain(&model.inequalities).map(|relation| relation.decay);
        let largest = decays.chain(model.objective.map(|_| 1.0)).reduce(f64::max).unwrap_or(1.0);
        let place = |name: &str| {
            chosen
                .get(key(name))
                .map_or(Span::default(), |binding| binding.name.span.to(binding.value.span))
        };
        let settings = model.options.settings;
        let diagnostic = match Tuning::new(settings, largest) {
            Ok(Tuning { formula: Formula::LookAhead(_), .. }) => return,
            Ok(tuning) => {
                let idle = if settings.decay.is_some() { "eta" } else { "activation" };
                if settings.decay.is_none()
                    && (settings.activation == Activation::Linear || settings.start == Start::Euler)
                {
                    return;
                }
                let message = format!(
                    "this has no effect, as `{}` corrects the whole error at each sample",
                    tuning.formula
                );
                Diagnostic::warning(place(idle), message)
                    .help("it applies to look-ahead formulas, such as `4_5`")
            }
            Err(error @ SettingsError::NotPositive { setting, .. }) => {
                Diagnostic::error(place(setting), error.to_string())
            }
            Err(error @ SettingsError::Unstable { at_start, .. }) => {
                let allowance = if largest == 1.0 {
                    String::new()
                } else {
                    format!("; the range allows for `with decay {largest}`")
                };
                Diagnostic::error(
                    place(if at_start { "start_eta" } else { "eta" }),
                    error.to_string(),
                )
                .help(format!("lower it, or leave it out to get the formula's best{allowance}"))
            }
            Err(error) => Diagnostic::error(place("formula"), error.to_string())
                .help("`znnc formulas find 4_5` searches for stable ones"),
        };
        self.report(diagnostic);
    }
}

/// Whether a formula has a decay, as far as its spelling shows.
fn names_look_ahead(value: &Expr) -> bool {
    !matches!(&value.kind, ExprKind::Name(name) if matches!(Formula::named(name), Some(Formula::Auto | Formula::Adams(_))))
}
