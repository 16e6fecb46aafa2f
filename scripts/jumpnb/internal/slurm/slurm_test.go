package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAScriptKeepsEveryWordAsItIs(t *testing.T) {
	const awkward = "it's \"a\" $HOME `id` 100%j \\ * ;\n#SBATCH"
	folder := filepath.Join(t.TempDir(), awkward)
	if err := os.Mkdir(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	show := `printf '%s|' "$PWD" "$SETTING" "$GOMAXPROCS" "$@"`
	script := Script{Folder: folder, Environment: []string{"SETTING=" + awkward}, Command: []string{"sh", "-c", show, "name", awkward, "", "~"}}
	shell := exec.Command("sh")
	shell.Stdin, shell.Env = strings.NewReader(script.Ending(Task+"/9")), append(os.Environ(), "SLURM_ARRAY_TASK_ID=4", "SLURM_CPUS_ON_NODE=3")
	got, err := shell.CombinedOutput()
	if want := strings.Join([]string{folder, awkward, "3", awkward, "", "~", "4/9", ""}, "|"); err != nil || string(got) != want {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestArguments(t *testing.T) {
	options := []string{"-p", "long", "--wait"}
	for want, job := range map[string]Job{
		"[--job-name=a --output=/5%%/a-%A_%a.log -p long --parsable --array=1-3%2]":             {Name: "a", Logs: "/5%", Options: options, Tasks: "1-3", AtOnce: 2},
		"[--job-name=b --output=/x/b-%j.log -p long --wait --parsable --dependency=afterany:7]": {Name: "b", Logs: "/x", Options: options, After: "7"},
		"[--job-name=c --parsable --array=2]":                                                   {Name: "c", Logs: `/x\y`, Tasks: "2"},
	} {
		if got := fmt.Sprint(job.arguments()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCheckOptions(t *testing.T) {
	for _, refused := range []string{"--array=1-3", "-a1-3", "--wrap=id", "--test-only", "script.sh"} {
		if CheckOptions([]string{refused}) == nil {
			t.Errorf("%s is accepted", refused)
		}
	}
	if err := CheckOptions([]string{"-A", "lab", "--account=lab"}); err != nil {
		t.Error(err)
	}
}
