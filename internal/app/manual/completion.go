package manual

import (
	"fmt"
	"strings"
)

// bashScript takes the command's name, the cases for values, and the flags. It needs no bash-completion package, and works
// in macOS's bash 3.2. Bash splits "--fit=cover" into three words, and with no reply it completes file names.
const bashScript = `# Completion of %[1]s for bash.
_%[1]s() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices i
  COMPREPLY=()
  for ((i = 1; i < COMP_CWORD; i++)); do
    [[ ${COMP_WORDS[i]} != -- ]] || return 0
  done
  if [[ $word == = ]]; then
    word=
  elif [[ $flag == = ]]; then
    flag=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  case $flag in
%[2]s  *)
    [[ $word == -* ]] || return 0
    choices='%[3]s'
    ;;
  esac
  compopt +o default 2>/dev/null
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _%[1]s %[1]s
`

func bashCompletion(c *Command) string {
	var cases strings.Builder
	var all []string
	for _, f := range c.flags() {
		all = append(all, "--"+f.long)
		action := "choices='" + strings.Join(f.choices, " ") + "'"
		switch f.value {
		case "":
			continue
		case fileValue:
			action = "return 0"
		case folderValue:
			action = "compopt +o default -o dirnames 2>/dev/null; return 0"
		}
		fmt.Fprintf(&cases, "  %s) %s ;;\n", strings.Join(f.names(), " | "), action)
	}
	return fmt.Sprintf(bashScript, c.Name, &cases, strings.Join(all, " "))
}

func zshCompletion(c *Command) string {
	escape := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`, "'", `'\''`).Replace
	var script strings.Builder
	fmt.Fprintf(&script, "#compdef %s\n\n_arguments -s -S \\\n", c.Name)
	for _, f := range c.flags() {
		action := " "
		switch {
		case f.value == fileValue:
			action = "_files"
		case f.value == folderValue:
			action = "_files -/"
		case len(f.choices) > 0:
			action = "(" + strings.Join(f.choices, " ") + ")"
		}
		for _, name := range f.names() {
			joint, value := "", ""
			if f.value != "" {
				// The value may be the next word, or follow "=" after a long name, or follow a short one at once.
				if joint, value = "+", ":"+escape(f.value)+":"+action; strings.HasPrefix(name, "--") {
					joint = "="
				}
			}
			fmt.Fprintf(&script, "  '%s%s[%s]%s' \\\n", name, joint, escape(f.summary()), value)
		}
	}
	return script.String() + "  '*:file:_files'\n"
}

func fishCompletion(c *Command) string {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	var script strings.Builder
	fmt.Fprintf(&script, "# Completion of %s for fish.\n", c.Name)
	for _, f := range c.flags() {
		fmt.Fprintf(&script, "complete -c %s -l %s", c.Name, f.long)
		if f.short != "" {
			script.WriteString(" -s " + f.short)
		}
		switch f.value {
		case "":
		case fileValue:
			script.WriteString(" -r")
		case folderValue:
			script.WriteString(" -x -a '(__fish_complete_directories)'")
		default:
			// The tab gives each choice an empty description, in place of the flag's whole help.
			fmt.Fprintf(&script, ` -x -a '%s'`, strings.Join(append(f.choices, ""), `\t `))
		}
		fmt.Fprintf(&script, " -d '%s'\n", escape(f.summary()))
	}
	return script.String()
}

// summary returns the first sentence of the help, since a menu of completions has one line for each flag.
func (f flag) summary() string {
	first, _, _ := strings.Cut(f.help, ". ")
	return first
}
