use clap::Parser;
use proptest::prelude::*;

use super::figures::Stability;
use super::*;

#[derive(Parser)]
struct Line {
    #[command(subcommand)]
    command: Command,
}

/// What `znnc formulas` prints for these words, or its error.
fn formulas(words: &str) -> Result<String, String> {
    let words = ["formulas"].into_iter().chain(words.split(' '));
    let line = Line::try_parse_from(words).map_err(|error| error.to_string())?;
    let mut out = Vec::new();
    run(line.command, &mut out).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

fn search(name: &str) -> Result<LookAhead, Error> {
    find::find(name.parse().unwrap(), || {})
}

#[test]
fn show_reports_the_papers_formula_however_it_is_written() {
    let report = formulas("show 2_3").unwrap();
    insta::assert_snapshot!(report, @r"
    name            2_3 (Uhlig)
    recursion       z[k+1] = (-z[k] + 6*z[k-1] + 5*z[k-2] - 2*z[k-3] + 18*tau*z'[k])/8
    order           4
    error constant  0.1944
    stable range    0 < h < 0.2808 (h = eta*tau)
    best h          0.07425
    root radius     0.9284 (at the best h)
    noise gain      19.83 (at the best h)
    settled error   2.619*tau^4 times the size of derivative 4
    other roots     0.9025 (their radius at h = 0)

    set formula = [8, 1, -6, -5, 2];
    ");
    for list in ["[8,1,-6,-5,2]", "[8, 1, -6, -5, 2,]", "-16,-2,12,10,-4,0", "8, 1, −6, −5, 2"]
    {
        assert_eq!(formulas(&format!("show {list}")).unwrap(), report, "{list}");
    }
}

#[test]
fn every_listed_formula_shows_a_setting_that_selects_it() {
    let list = formulas("list").unwrap();
    let names = list.lines().skip(1).map(|line| line.split(' ').next().unwrap());
    assert!(names.eq(Formula::names()));
    for name in Formula::names() {
        let report = formulas(&format!("show {name}")).unwrap();
        let (_, setting) = report.split_once("\nset formula = ").unwrap();
        let selected = argument::formula(setting.strip_suffix(";\n").unwrap());
        assert_eq!(selected.ok(), Formula::named(name));
    }
}

#[test]
fn one_step_of_adams_has_eulers_figures() {
    let figures = |name| {
        let report = formulas(&format!("show {name}")).unwrap();
        report.lines().skip(2).take(7).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(figures("adams1"), figures("euler"));
}

#[test]
fn an_unstable_formula_is_called_unstable() {
    let report = formulas("show [1,0,-1]").unwrap();
    assert!(report.contains("unstable for every small h") && !report.contains("best h"));
}

#[test]
fn a_bad_argument_is_explained() {
    for (words, message) in [
        ("show Eular", "did you mean `euler`?"),
        ("show 9_9", "no formula is named `9_9`"),
        ("show 4_4", "none of type 4_4 is known to converge"),
        ("show []", "at least 2 entries"),
        ("show [1,-2]", "add up to -1"),
        ("show [1,,-1]", "entry 2 of the formula, ``, is missing"),
        ("show [1,-0.5,-0.5]", "entry 2 of the formula, `-0.5`, is not a whole number"),
        ("show [1 -1]", "put commas"),
        ("show [1,-1", "stray bracket"),
        ("show [1,-99999999999999999999]", "64 bits"),
        ("find 45", "two whole numbers"),
        ("find 0_3", "j must be from 1 to 6"),
        ("find 7_8", "j must be from 1 to 6"),
        ("find 4_1", "s must be from 2 to 8"),
        ("find 4_9", "s must be from 2 to 8"),
        ("find 1_2", "as a setting, `1_2` means `euler`"),
        ("find 3_3", "no convergent formula of type 3_3"),
    ] {
        let error = formulas(words).unwrap_err();
        assert!(error.contains(message), "{words}: {error}");
    }
}

#[test]
fn the_table_holds_what_the_search_finds_for_every_type() {
    for j in 1..=FormulaType::LARGEST_J {
        for s in 2..=j + FormulaType::LARGEST_EXCESS {
            let name = format!("{j}_{s}");
            if s <= j.max(2) {
                assert!(matches!(search(&name), Err(Error::NoneFound { .. })), "{name}");
                continue;
            }
            let found = search(&name).unwrap();
            assert_eq!(found.name().map(|row| row.trim_start_matches("found_")), Some(&*name));
            assert!(found.numerator().iter().all(|entry| entry.abs() < 1 << 53), "{name}");
        }
    }
}

#[test]
fn the_search_matches_the_radii_of_an_independent_one() {
    for (name, radius) in [
        ("1_3", 0.557),
        ("2_4", 0.643),
        ("3_4", 0.880),
        ("3_5", 0.709),
        ("4_5", 0.940),
        ("4_6", 0.837),
        ("5_7", 0.865),
    ] {
        let found = Stability::of(&search(name).unwrap()).unwrap();
        assert!(found.root_radius <= radius, "{name}: {}", found.root_radius);
    }
}

#[test]
fn the_search_matches_a_scan_of_a_one_parameter_type() {
    // Type 1_3 is the central difference plus any multiple of a third difference.
    let family = (-1000..1000).map(|a| [1000 + a, -3 * a, 3 * a - 1000, -a]);
    let stable = family.filter_map(|numerator| Stability::of(&LookAhead::new(&numerator).ok()?));
    let scanned = stable.map(|it| it.root_radius).fold(1.0, f64::min);
    let found = Stability::of(&search("1_3").unwrap()).unwrap().root_radius;
    assert!((found - scanned).abs() < 1e-3, "{found} against {scanned}");
}

#[test]
fn a_failed_search_reports_how_near_it_came() {
    // Type 2_2 has one formula, [2, 3, −6, 1], whose other roots solve 2x² + 5x − 1 = 0.
    let Err(Error::NoneFound { parasitic_radius, .. }) = search("2_2") else { panic!() };
    assert!((parasitic_radius - (5.0 + 33_f64.sqrt()) / 4.0).abs() < 1e-3);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_numerator_gets_finite_figures(
        past in prop::collection::vec(-(1_i64 << 54)..1 << 54, 1..16),
        shift in 0..54,
    ) {
        let past = past.iter().map(|entry| entry >> shift);
        let numerator: Vec<i64> = [-past.clone().sum::<i64>()].into_iter().chain(past).collect();
        prop_assume!(LookAhead::new(&numerator).is_ok());
        let report = formulas(&format!("show {numerator:?}")).unwrap();
        prop_assert!(!report.contains("NaN") && !report.contains("inf"), "{report}");
    }
}
