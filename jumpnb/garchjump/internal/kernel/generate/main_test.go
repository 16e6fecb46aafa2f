package main

import (
	"runtime"
	"testing"
)

func TestTheAssemblyIsUpToDate(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the kernels are for amd64")
	}
	if err := generated.Check(".."); err != nil {
		t.Error(err)
	}
}
