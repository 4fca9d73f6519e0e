insert node
  <book isbn="0004">
    <title>Middlemarch</title>
    <author><name>George Eliot</name></author>
  </book>
as last into /lib/shelf[@topic = "novels"]
