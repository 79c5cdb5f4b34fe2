/** Each hands the line to `immucast completion` and reads one candidate a line, so it never grows stale. */
export const SCRIPTS = {
  bash: `_immucast() {
  local candidate
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("$candidate")
  done < <(immucast completion bash --line="\${COMP_LINE:0:COMP_POINT}" 2>/dev/null </dev/null)
}
complete -o default -F _immucast immucast
`,
  zsh: `#compdef immucast
_immucast() {
  local -a candidates
  candidates=(\${(f)"$(immucast completion zsh --line="\${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX" 2>/dev/null </dev/null)"})
  if (( $#candidates )); then compadd -a candidates; else _files; fi
}
if [[ $funcstack[1] == _immucast ]]; then _immucast; else compdef _immucast immucast; fi
`,
  fish: `function __immucast_complete
  set -l line (commandline -cp | string collect)
  set -l candidates (immucast completion fish --line="$line" 2>/dev/null </dev/null)
  if set -q candidates[1]
    printf '%s\\n' $candidates
  else
    __fish_complete_path (commandline -ct)
  end
end
complete -c immucast -f -a '(__immucast_complete)'
`,
} as const;

export type Shell = keyof typeof SCRIPTS;
