use znn_macros::znn_model;

znn_model!(file = "broken.znn");
znn_model!(file = "../models/scaled.znn", n = 2 3);
znn_model!("broken.znn");
znn_model!(file = broken.znn);
znn_model!(file = "broken.znn", file = "other.znn");
znn_model!(file = "broken.znn", runtime = "renamed");
znn_model! { runtime = renamed model Root {} }

fn main() {
    Broken::new().step();
}
