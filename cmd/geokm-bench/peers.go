package main

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Each script is called as SCRIPT INPUT K SEED..., where INPUT holds
// little-endian float64s, and prints one plan a seed as a line of JSON.
//
//go:embed peers/*.py peers/*.R
var scripts embed.FS

// A peer is another solver.
type peer struct {
	script   string
	packages string // Debian's, for the message when it is missing
	input    func(instance) []float64
}

var (
	scikitLearn = peer{"run_sklearn.py", "python3-sklearn", coordinates}
	qgisKMeans  = peer{"run_qgis.py", "python3-qgis", coordinates}
	fasterPAM   = peer{"run_pam.R", "r-cran-cluster", coordinates}
	highs       = peer{"run_highs.py", "python3-scipy", costMatrix}
)

func coordinates(in instance) []float64 { return in.problem.Points }

// costMatrix is a row of opening costs, then a row of true service costs for each point.
func costMatrix(in instance) []float64 {
	n := len(in.places)
	costs := make([]float64, n, n*(n+1))
	copy(costs, in.problem.Opening)
	for point := range n {
		for site := range n {
			costs = append(costs, in.geodesicCost(point, site))
		}
	}
	return costs
}

// ask runs and scores a peer with seeds 1 to runs.
func (b *bench) ask(t *table, p peer, in instance, runs int) (outcome, error) {
	script, err := scripts.ReadFile("peers/" + p.script)
	if err != nil {
		return outcome{}, err
	}
	input, err := binary.Append(nil, binary.LittleEndian, p.input(in))
	if err != nil {
		return outcome{}, err
	}
	k := strconv.Itoa(in.problem.K)
	digest := sha256.Sum256(slices.Concat(script, []byte(k), input))
	key := fmt.Sprintf("%s-%x", strings.TrimSuffix(p.script, filepath.Ext(p.script)), digest[:8])

	plans, err := b.remembered(t, key, runs, func(seeds []string) ([]plan, error) {
		scriptPath, inputPath := filepath.Join(b.scratch, p.script), filepath.Join(b.scratch, "input")
		for path, content := range map[string][]byte{scriptPath: script, inputPath: input} {
			if err := os.WriteFile(path, content, 0o600); err != nil {
				return nil, err
			}
		}
		interpreter := b.python
		if strings.HasSuffix(p.script, ".R") {
			interpreter = "Rscript"
		}
		command := exec.CommandContext(b.ctx, interpreter, append([]string{scriptPath, inputPath, k}, seeds...)...)
		command.Env = b.peerEnvironment()
		output, err := outputOf(command)
		if err != nil {
			return nil, fmt.Errorf("%s, which needs Debian's %s: %w", p.script, p.packages, err)
		}
		plans := make([]plan, len(seeds))
		lines := json.NewDecoder(bytes.NewReader(output))
		for i := range plans {
			if err := lines.Decode(&plans[i]); err != nil {
				return nil, fmt.Errorf("the output of %s: %w", p.script, err)
			}
		}
		return plans, nil
	})
	if err != nil {
		return outcome{}, err
	}
	return in.scoreAll(plans)
}

// remembered returns a peer's runs with seeds 1 to runs, and makes only those not made before.
// The key must change with anything that changes the result.
func (b *bench) remembered(t *table, key string, runs int, run func(seeds []string) ([]plan, error)) ([]plan, error) {
	folder := b.cache
	if folder == "" {
		folder = b.scratch
	}
	path := filepath.Join(folder, key+".json")
	var plans []plan
	if text, err := os.ReadFile(path); err == nil && json.Unmarshal(text, &plans) != nil {
		plans = nil // a damaged file is made again
	}
	t.cached = t.cached || len(plans) > 0 && !b.fresh[key]
	if len(plans) < runs {
		var seeds []string
		for seed := len(plans) + 1; seed <= runs; seed++ {
			seeds = append(seeds, strconv.Itoa(seed))
		}
		more, err := run(seeds)
		if err != nil {
			return nil, err
		}
		b.fresh[key] = b.fresh[key] || len(plans) == 0
		plans = append(plans, more...)
		text, err := json.Marshal(plans)
		if err != nil {
			return nil, err
		}
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return nil, err
		}
		if err := os.WriteFile(path, text, 0o644); err != nil {
			return nil, err
		}
	}
	for _, p := range plans[:runs] {
		b.versions[p.Version] = true
	}
	return plans[:runs], nil
}

// peerEnvironment drops the settings that would hold a peer to fewer cores or an older processor.
func (b *bench) peerEnvironment() []string {
	env := slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return strings.HasPrefix(name, "OPENBLAS_") || strings.HasSuffix(name, "_NUM_THREADS")
	})
	return append(env, "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+b.scratch, "XDG_RUNTIME_DIR="+b.scratch)
}

// outputOf runs a command and returns its stdout, or an error with its last words.
func outputOf(command *exec.Cmd) ([]byte, error) {
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, lastLine(stderr.String()))
	}
	return output, nil
}
