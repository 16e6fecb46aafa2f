// Package slurm writes job scripts and hands them to sbatch.
package slurm

import (
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Script is one command, with the folder and the NAME=VALUE settings that it runs in.
type Script struct {
	Folder      string
	Environment []string
	Command     []string
}

// Task stands for the task's number in the argument of Ending.
const Task = `"$SLURM_ARRAY_TASK_ID"`

// Ending returns the script's text, with one last argument that is shell code. All else is quoted.
func (s Script) Ending(code string) string {
	lines := []string{"#!/bin/sh", "cd " + quote(s.Folder) + " || exit"}
	for _, assignment := range s.Environment {
		lines = append(lines, "export "+quote(assignment))
	}
	// A node that does not bind jobs to their cores would otherwise lend them all.
	lines = append(lines, `export GOMAXPROCS="${SLURM_CPUS_ON_NODE:-}"`, "exec "+words(s.Command)+" "+code, "")
	return strings.Join(lines, "\n")
}

var plainWord = regexp.MustCompile(`^[\w./=:,+-]+$`)

func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func words(list []string) string {
	quoted := make([]string, len(list))
	for i, word := range list {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

// Job is one call of sbatch.
type Job struct {
	Name, Script string
	// Logs is the folder for its output.
	Logs string
	// Options are the user's. They override Name and Logs.
	Options []string
	// Tasks makes it an array, such as 1-3,7, of which AtOnce may run at a time if that is set.
	Tasks  string
	AtOnce int
	// After is a job that must have ended first, well or badly.
	After string
}

// CheckOptions refuses the options of sbatch that would undo a Job's own.
func CheckOptions(options []string) error {
	if len(options) > 0 && !strings.HasPrefix(options[0], "-") {
		return fmt.Errorf("%q is no option of sbatch: give only options after --, such as --time=2:00:00", options[0])
	}
	for _, option := range options {
		switch name, _, _ := strings.Cut(option, "="); {
		case name == "--array", strings.HasPrefix(name, "-a"):
			return errors.New("submit makes the array itself: give --shards N, and --at-once N to limit the running tasks")
		case name == "--wrap":
			return errors.New("submit writes the job's script itself: drop --wrap")
		case name == "--test-only":
			return errors.New("--test-only gives no job to depend on: use --dry-run, before the --")
		}
	}
	return nil
}

// arguments puts the user's options after the defaults and before the rest, since the last of two wins.
func (j Job) arguments() []string {
	log, options := j.Name+"-%j.log", j.Options
	if j.Tasks != "" {
		log = j.Name + "-%A_%a.log"
		// Waiting for the dependent job waits for the array too.
		options = slices.DeleteFunc(slices.Clone(options), func(o string) bool { return o == "--wait" || o == "-W" })
	}
	args := []string{"--job-name=" + j.Name}
	// Slurm expands % in this path. A backslash turns that off and is dropped, so such a folder cannot be named.
	if !strings.Contains(j.Logs, `\`) {
		args = append(args, "--output="+filepath.Join(strings.ReplaceAll(j.Logs, "%", "%%"), log))
	}
	args = append(append(args, options...), "--parsable")
	if j.Tasks != "" {
		array := "--array=" + j.Tasks
		if j.AtOnce > 0 {
			array += fmt.Sprint("%", j.AtOnce)
		}
		args = append(args, array)
	}
	if j.After != "" {
		args = append(args, "--dependency=afterany:"+j.After)
	}
	return args
}

// Sender submits a job and returns its id.
type Sender func(Job) (id string, err error)

// A site's wrapper may print a banner around the id, and a federation adds its cluster's name.
var idLine = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// Sbatch returns the sender that calls sbatch, whose own messages go to complaints.
func Sbatch(complaints io.Writer) (Sender, error) {
	program, err := exec.LookPath("sbatch")
	if err != nil {
		return nil, errors.New("there is no sbatch on the PATH")
	}
	return func(j Job) (string, error) {
		call := exec.Command(program, j.arguments()...)
		call.Stdin, call.Stderr = strings.NewReader(j.Script), complaints
		answer, err := call.Output()
		id := idLine.FindSubmatch(answer)
		switch {
		case id == nil && err != nil:
			return "", fmt.Errorf("sbatch refused the job %s (%w)", j.Name, err)
		case id == nil:
			return "", fmt.Errorf("sbatch gave no id for the job %s, but %q", j.Name, answer)
		case err != nil: // under --wait, sbatch ends as the job did
			return "", fmt.Errorf("job %s failed: see its log in %s", id[1], j.Logs)
		}
		return string(id[1]), nil
	}, nil
}

// Printer returns a sender that only prints each call and its script.
func Printer(w io.Writer) Sender {
	return func(j Job) (string, error) {
		_, err := fmt.Fprintf(w, "sbatch %s <<'END'\n%sEND\n", words(j.arguments()), j.Script)
		return "ARRAY_ID", err
	}
}
