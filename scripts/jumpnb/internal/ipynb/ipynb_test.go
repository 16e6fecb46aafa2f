package ipynb

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func read(t *testing.T, text string) (*Notebook, error) {
	path := filepath.Join(t.TempDir(), "n.ipynb")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestRoundTripKeepsEveryField(t *testing.T) {
	const text = `{"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": {"name": "gonb"}, "mine": [1]}, "cells": [
		{"cell_type": "markdown", "id": "a", "metadata": {"tags": ["x"]}, "source": ["a\n", "b"], "attachments": {"f": {"image/png": "AA"}}},
		{"cell_type": "code", "id": "b", "metadata": {}, "source": [], "execution_count": null, "outputs": []},
		{"cell_type": "code", "id": "c", "metadata": {}, "source": ["x"], "execution_count": 1, "outputs": [
			{"output_type": "stream", "name": "stdout", "text": []},
			{"output_type": "display_data", "data": {"application/json": {"a": 1}}, "metadata": {}},
			{"output_type": "error", "ename": "", "evalue": "", "traceback": []}]}]}`
	n, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	written, err := n.Bytes()
	var want, got any
	if err != nil || json.Unmarshal([]byte(text), &want) != nil || json.Unmarshal(written, &got) != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%v: %s", err, written)
	}
	if n.Kernel() != "gonb" || len(n.Code()) != 1 {
		t.Errorf("kernel %q, %d code cells", n.Kernel(), len(n.Code()))
	}
}

func TestRefusesOtherFiles(t *testing.T) {
	for _, text := range []string{"", "date,value", "null", `{"nbformat": 3}`, `{"nbformat": 4, "cells": [null]}`, `{"nbformat": 4, "cells": [{"source": 1}]}`} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), "n.ipynb is not a") {
			t.Errorf("%q: %v", text, err)
		}
	}
}
