package main

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func TestTheAssemblyIsUpToDate(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the kernels are for amd64")
	}
	texts, err := files()
	if err != nil || len(texts) != 3 {
		t.Fatal(len(texts), err)
	}
	for name, text := range texts {
		if stored, err := os.ReadFile(filepath.Join("..", name)); err != nil || string(stored) != text {
			t.Errorf("%s is not what the generator writes: run go generate in its folder (%v)", name, err)
		}
	}
}
