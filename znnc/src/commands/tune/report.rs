//! The ranking as a table, its verdict, and the statement to paste.

use std::fmt::{self, Display, Formatter};

use znn_dsl::check::model::Model;

use super::search::{Ranking, Score, warm_up};

const BASELINE: &str = "hold the last solution";

pub struct Report<'a> {
    pub model: &'a Model,
    pub ranking: &'a Ranking,
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.table(f)?;
        writeln!(f)?;
        self.remarks(f)?;
        let Score { formula, h, .. } = self.ranking.fixed.first().unwrap_or(&self.ranking.auto);
        let decay = h.map_or(String::new(), |h| format!(", h = {h}"));
        write!(f, "set formula = {formula}{decay};")
    }
}

impl Report<'_> {
    fn table(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Ranking { auto, fixed, samples, .. } = self.ranking;
        let (name, tau) = (&self.model.name, self.model.options.settings.tau);
        let (first, held) = (warm_up(*samples) + 1, auto.held);
        writeln!(
            f,
            "{name}: errors of prediction on samples {first} to {samples}, at tau = {tau}\n"
        )?;
        let mut line = |cells: [&str; 6]| {
            let [formula, h, eta, error, ratio, tracking] = cells;
            let line =
                format!("{formula:<22} {h:>7} {eta:>7} {error:>10} {ratio:>11} {tracking:>9}");
            writeln!(f, "{}", line.trim_end())
        };
        line(["formula", "h", "eta", "RMS error", "of holding", "tracking"])?;
        let scores = [auto].into_iter().chain(fixed).map(|score| (score.error, Some(score)));
        let mut rows: Vec<_> = [(held, None)].into_iter().chain(scores).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (error, score) in rows {
            let h = score.and_then(|score| score.h);
            line([
                &score.map_or(BASELINE.to_owned(), |score| score.formula.to_string()),
                &h.map_or(String::new(), figure),
                &h.map_or(String::new(), |h| figure(h / tau)),
                &format!("{error:.2e}"),
                &if held > 0.0 { figure(error / held) } else { String::new() },
                &score.map_or(String::new(), |score| format!("{:.0}%", 100.0 * score.tracking)),
            ])?;
        }
        Ok(())
    }

    fn remarks(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Ranking { auto, fixed, unfit, cut_short, .. } = self.ranking;
        let options = &self.model.options;
        if *cut_short {
            writeln!(f, "The time ran out before every choice was tried.")?;
        }
        if *unfit > 0 {
            writeln!(
                f,
                "Left out: {unfit} formulas that seldom got to predict, as happens where samples \
                 are uneven (see --even), missing or rough."
            )?;
        }
        if fixed.iter().chain([auto]).all(|score| score.tracking < 0.5) {
            let tolerance = options.settings.tolerance;
            writeln!(f, "No choice keeps within the tolerance of {tolerance:e}; see `znnc run`.")?;
        }
        let Some(best) = fixed.first() else {
            return writeln!(f, "No fixed formula suits these samples, so keep the default:");
        };
        if auto.held <= best.error {
            writeln!(f, "Holding the last solution beats every fixed formula here.")?;
        }
        if auto.error <= best.error {
            writeln!(f, "`auto`, the default, does at least as well as every fixed formula here.")?;
        }
        if !options.tau_is_set {
            writeln!(f, "The model sets no tau; these figures hold for {}.", options.settings.tau)?;
        }
        writeln!(f, "The best fixed choice, to replace any formula and decay that the model sets:")
    }
}

/// A positive number to three significant digits.
fn figure(value: f64) -> String {
    let scientific = format!("{value:.2e}");
    match scientific.parse::<f64>() {
        Ok(rounded @ (0.0 | 1e-3..1e5)) => rounded.to_string(),
        _ => scientific,
    }
}
