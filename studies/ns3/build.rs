//! Compiles the C++ side and links ns-3.

fn main() {
    println!("cargo::rerun-if-changed=src/channel.cc");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").opt_level(1).file("src/channel.cc");
    if let Err(error) = build.try_compile("channel") {
        println!("cargo::error=the study needs g++ and ns-3.37 (Debian 12: libns3-dev): {error}");
    }
    for module in ["wave", "wifi", "propagation", "mobility", "network", "core"] {
        println!("cargo::rustc-link-lib=ns3-{module}");
    }
}
