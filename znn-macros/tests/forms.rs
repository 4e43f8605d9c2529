//! Each way of calling the macro gives a tracker with the right answer.

use znn_macros::znn_model;
use znn_runtime as renamed;
use znn_runtime::nalgebra::{Vector2, Vector3};

#[test]
fn a_file_is_found_from_the_crate() {
    znn_model!(file = "tests/models/scaled.znn");
    let x = Scaled::new().step(&Vector2::new(2.0, 6.0)).unwrap().x;
    assert!((x - Vector2::new(1.0, 3.0)).norm() < 1e-9);
}

mod beside {
    znn_macros::znn_model!(
        file = "models/scaled.znn",
        n = 3,
        k = 1 / 2,
        precision = f32,
        formula = 4_5,
        runtime = crate::renamed,
    );
}

#[test]
fn a_file_is_found_beside_the_caller_and_overridden() {
    let x = beside::Scaled::new().step(&Vector3::new(1.0_f32, 2.0, 3.0)).unwrap().x;
    assert!((x - Vector3::new(2.0, 4.0, 6.0)).norm() < 1e-4);
}

#[test]
fn a_dot_that_rust_gives_to_a_number_is_entry_wise() {
    znn_model! {
        model Dots {
            input a: [2];
            unknown x: [2];
            x = a.^2.*a + 1./a + 2.^a + .5*a[0..2];
        }
    }
    let x = Dots::new().step(&Vector2::new(2.0, 4.0)).unwrap().x;
    assert!((x - Vector2::new(13.5, 82.25)).norm() < 1e-9);
}

#[test]
fn another_macro_may_write_the_model() {
    macro_rules! twice {
        ($(#[$doc:meta])* $name:ident = $value:expr) => {
            znn_model! {
                runtime = $crate::renamed;
                $(#[$doc])*
                model $name { input a; unknown r#x; x = 2*$value + a; }
            }
        };
    }
    twice! {
        /// Its value is a sum.
        Twice = 1 + 2
    }
    assert!((Twice::new().step(1.0).unwrap().x - 7.0).abs() < 1e-9);
}

#[test]
#[deny(warnings)]
fn a_model_with_a_warning_builds() {
    znn_model! { model Idle { unknown x; x = 2; set formula = adams2, eta = 1; } }
    assert!((Idle::new().step().unwrap().x - 2.0).abs() < 1e-9);
}

#[test]
fn cargo_is_told_to_watch_the_file() {
    let watched = std::env::current_exe().unwrap().with_extension("d");
    assert!(std::fs::read_to_string(watched).unwrap().contains("scaled.znn"));
}
