episweep_layer(commands commands PUBLIC episweep_analysis PRIVATE CLI11::CLI11)
