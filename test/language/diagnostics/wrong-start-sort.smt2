(synth-fun h () Int ((S Bool)) ((S Bool (true))))
