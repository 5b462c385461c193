episweep_layer(analysis . PUBLIC episweep_run)
