package main

import "testing"

func TestTheAssemblyIsUpToDate(t *testing.T) {
	if err := generated.Check(".."); err != nil {
		t.Error(err)
	}
}
