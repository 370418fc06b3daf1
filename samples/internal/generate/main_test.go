package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestCommittedSamplesAreTheGeneratorsOutput(t *testing.T) {
	for name, features := range layers() {
		want, err := encode(features)
		if err != nil {
			t.Fatal(err)
		}
		got, err := os.ReadFile(filepath.Join("..", "..", name))
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")), want) {
			t.Errorf("%s is out of date: run go generate ./samples/...", name)
		}
	}
}
