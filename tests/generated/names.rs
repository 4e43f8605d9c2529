//! Names that mean something to Rust, or to the generated code, are just names.
#![deny(warnings)]

use znn_macros::znn_model;

znn_model! {
    /// A comment is text: "quotes", {braces}, \escapes, */ and [links].
    model Names {
        input type, self, crate, gen, f64, core, Some, t0, a, A, a_dot, tracker, _;
        param value = 1, new = 2, __v2 = 3;
        unknown match, None, θ;
        match = type + 2*self + 4*crate + 8*gen + 16*f64 + 32*core + 64*Some;
        None = t0 + 2*a + 4*A + 8*a_dot + 16*tracker + 32*_;
        θ = value + new + __v2;
        output try = match, report = None, out = θ;
    }
}

#[test]
fn keywords_and_lookalikes_keep_their_values() {
    let mut tracker = Names::new();
    tracker.set_new(10.0);
    let next = tracker.step(1., 0., 1., 0., 1., 0., 1., 0., 1., 0., 1., 0., 1.).unwrap();
    let found = [next.r#match, next.None, next.θ, next.r#try, next.report, next.out];
    assert!(found.iter().zip([85.0, 42.0, 14.0].repeat(2)).all(|(a, b)| (a - b).abs() < 1e-9));
}

/// The struct of rates gives way to a type of the user's that has its name.
#[test]
fn a_name_like_that_of_the_rates_stays_the_users() {
    mod own {
        pub struct FlowRate(pub u8);
        znn_macros::znn_model! { model Flow { unknown rate; rate = 3*t; } }
    }
    let mut tracker = own::Flow::new();
    (0..5).for_each(|_| _ = tracker.step());
    assert!((tracker.rate().rate - f64::from(own::FlowRate(3).0)).abs() < 1e-9);
}

/// Each must compile. None is run, which saves building its machine code.
macro_rules! trackers_called {
    ($($name:tt)*) => {$(
        const _: () = {
            znn_model! {
                model $name { input A: [2, 2] complex; unknown x: [2] complex; A*x = [1; t]; }
            }
        };
    )*};
}

trackers_called! {
    Routines Memory Model Tracker Solution Result Option Default Some Ok Box Complex Settings
    Status Debug Clone I T S usize bool str u8 core std nalgebra znn_runtime type dyn Ψ
}

/// A module in which the prelude's names and the primitive types mean something else.
#[allow(dead_code, non_camel_case_types)]
mod hostile {
    struct Result;
    struct Option;
    struct Default;
    struct usize;
    struct f64;
    mod core {}
    mod znn_runtime {}
    znn_macros::znn_model! { model Plain { input a; unknown x; x = a; } }
}
