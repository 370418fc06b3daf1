// Package projtest runs the programs of PROJ and GDAL, which tests use as their reference.
package projtest

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
)

// Missing skips a test that lacks something, or fails it if GEOKM_STRICT is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("GEOKM_STRICT") != "" {
		t.Fatalf("GEOKM_STRICT is set, and this needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// Run returns what a program prints for an input.
func Run(t testing.TB, input, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Missing(t, program)
	}
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), "PROJ_NETWORK=OFF")
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &stderr)
	}
	return string(out)
}

// Filter passes rows of numbers through a program. A field that is no number comes back as NaN.
func Filter(t testing.TB, rows [][]float64, program string, args ...string) [][]float64 {
	t.Helper()
	var input []byte
	for _, row := range rows {
		for _, v := range row {
			input = append(strconv.AppendFloat(input, v, 'f', -1, 64), ' ')
		}
		input = append(input, '\n')
	}
	var result [][]float64
	for line := range strings.Lines(Run(t, string(input), program, args...)) {
		var row []float64
		for field := range strings.FieldsSeq(line) {
			v, err := strconv.ParseFloat(field, 64)
			if err != nil {
				v = math.NaN()
			}
			row = append(row, v)
		}
		result = append(result, row)
	}
	if len(result) != len(rows) {
		t.Fatalf("%s %q gave %d rows for %d", program, args, len(result), len(rows))
	}
	return result
}
