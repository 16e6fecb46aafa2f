//go:build !amd64 || purego

package lanes

// Best returns None: this build has no kernels.
func Best() Set { return None }
