(synth-fun h () Int ((S Int)) ((S Int (count))))
